#pragma once

#include <mpi.h>

#include <filesystem>
#include <vector>

#include "foursplit/regression.hpp"

/// Regression on rows that are spread over the processes of a communicator. Link foursplit::mpi.
/// Every process makes each call with the same options, from a thread that may call MPI. Bad input on any
/// process throws the same Error on all.
namespace foursplit::mpi {

/// Reads this process's share of the files, which follow each other as one data set.
Samples read_samples(MPI_Comm communicator, const std::vector<std::filesystem::path>& files,
                     const SampleOptions& options = {});

/// Fits on all processes' samples, from read_samples above or from make_samples with equal columns.
/// Every process ends with the same model.
FitReport fit(MPI_Comm communicator, SparseRegression& model, const Samples& samples);

}  // namespace foursplit::mpi
