#include "foursplit/version.hpp"

namespace foursplit {

std::string_view version() { return FOURSPLIT_VERSION; }

}  // namespace foursplit
