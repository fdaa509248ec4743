#pragma once

#include <armadillo>

// These settings change a matrix's layout but not its name, so a program would link and then misread it.
static_assert(sizeof(arma::uword) == sizeof(void*), "foursplit is built without ARMA_32BIT_WORD");
static_assert(arma::arma_config::mat_prealloc == 16, "foursplit is built with the default ARMA_MAT_PREALLOC");
