#include "foursplit/mpi.hpp"

#include "mpi_reducer.hpp"
#include "samples/read/read_samples.hpp"

namespace foursplit::mpi {

Samples read_samples(MPI_Comm communicator, const std::vector<std::filesystem::path>& files,
                     const SampleOptions& options) {
  return detail::read_sample_shards(files, options, detail::MpiReducer(communicator));
}

FitReport fit(MPI_Comm communicator, SparseRegression& model, const Samples& samples) {
  return model.fit(samples, detail::MpiReducer(communicator));
}

}  // namespace foursplit::mpi
