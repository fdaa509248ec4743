#pragma once

#include "foursplit/completion.hpp"
#include "foursplit/error.hpp"
#include "foursplit/facts.hpp"
#include "foursplit/feasibility.hpp"
#include "foursplit/make_samples.hpp"
#include "foursplit/option_table.hpp"
#include "foursplit/regression.hpp"
#include "foursplit/sets.hpp"
#include "foursplit/solve.hpp"
#include "foursplit/terms.hpp"
#include "foursplit/version.hpp"
