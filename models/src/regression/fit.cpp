#include "regression/fit.hpp"
