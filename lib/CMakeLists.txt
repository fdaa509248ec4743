file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
file(GLOB archive_sources CONFIGURE_DEPENDS src/archive/*.cpp)
list(REMOVE_ITEM sources ${archive_sources})

foursplit_add_library(lib ${sources})
target_link_libraries(foursplit_lib PUBLIC foursplit::armadillo
                                    PRIVATE LAPACK::LAPACK BLAS::BLAS Threads::Threads ${CMAKE_DL_LIBS}
                                            $<BUILD_INTERFACE:Eigen3::Eigen>)

# A target of its own, so that the solver needs neither zip nor JSON.
foursplit_add_library(archive ${archive_sources})
target_link_libraries(foursplit_archive PUBLIC foursplit_lib PRIVATE PkgConfig::FOURSPLIT_LIBZIP)
target_compile_definitions(foursplit_archive PRIVATE FOURSPLIT_VERSION="${PROJECT_VERSION}")
