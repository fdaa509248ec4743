foursplit_add_library(mpi src/mpi.cpp src/mpi_reducer.cpp)
foursplit_use_internals(foursplit_mpi lib datasets models)
target_link_libraries(foursplit_mpi PUBLIC foursplit_models MPI::MPI_CXX)
add_library(foursplit::mpi ALIAS foursplit_mpi)
