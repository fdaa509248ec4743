file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
foursplit_add_library(models ${sources})
foursplit_use_internals(foursplit_models lib datasets)
target_link_libraries(foursplit_models PUBLIC foursplit_datasets PRIVATE foursplit_archive)

set_target_properties(foursplit_models PROPERTIES EXPORT_NAME foursplit)
add_library(foursplit::foursplit ALIAS foursplit_models)

# Apart from the rest, so that nothing else links MPI.
if(FOURSPLIT_MPI AND MPI_CXX_FOUND)
  add_subdirectory(mpi)
endif()
