// mpi_app TRAIN: fits over a communicator of its own, from a file and from memory, and compares with one
// process.
#include <foursplit/foursplit.hpp>
#include <foursplit/mpi.hpp>

namespace {

bool same_fit(MPI_Comm communicator, const foursplit::Samples& share, const foursplit::Samples& whole) {
  foursplit::SparseRegression together({.k = 2});
  foursplit::SparseRegression alone({.k = 2});
  foursplit::mpi::fit(communicator, together, share);
  alone.fit(whole);
  return arma::norm(together.coefficients() - alone.coefficients()) < 1e-8;
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2) return 2;
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);  // A fit has threads, which never call MPI.
  int rank = 0;
  int size = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  MPI_Comm reversed = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, 0, -rank, &reversed);

  const bool from_file =
      same_fit(reversed, foursplit::mpi::read_samples(reversed, {argv[1]}), foursplit::read_samples(argv[1]));
  const arma::mat features =
      arma::sin(arma::square(arma::reshape(arma::regspace(1, 100 * size), 20 * size, 5)));
  const arma::vec targets = features * arma::vec{3, 0.1, -2, 0, 0.2};
  const arma::span mine(20 * rank, 20 * rank + 19);
  const bool from_memory =
      same_fit(reversed, foursplit::make_samples(arma::mat(features.rows(mine)), targets(mine)),
               foursplit::make_samples(features, targets));
  MPI_Comm_free(&reversed);
  MPI_Finalize();
  return from_file && from_memory ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
