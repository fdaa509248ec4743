#define BOOST_TEST_MODULE foursplit
#include <boost/test/unit_test.hpp>
