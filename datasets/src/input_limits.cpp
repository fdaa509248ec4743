#include "input_limits.hpp"
