#include "commands/regression/commands.hpp"
#include "frame/program.hpp"
#include "mpi_reducer.hpp"

int main(int argc, char** argv) {
  using namespace foursplit::cli;
  CommandInfo train = train_regression_command();
  train.example = "mpirun -n 4 foursplit-mpi train regression part-*.svm --k 100 --model model.fsm";

  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  const int status = run_program({.name = "foursplit-mpi", .commands = {train}}, {argv + 1, argv + argc},
                                 MpiReducer(MPI_COMM_WORLD));
  MPI_Finalize();
  return status;
}
