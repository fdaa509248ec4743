file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
file(GLOB archive_sources CONFIGURE_DEPENDS src/archive/*.cpp)
list(REMOVE_ITEM sources ${archive_sources})

foursplit_add_library(lib ${sources})
target_link_libraries(foursplit_lib PUBLIC foursplit::armadillo
                                    PRIVATE PkgConfig::FOURSPLIT_LAPACKE LAPACK::LAPACK BLAS::BLAS
                                            PkgConfig::FOURSPLIT_UTF8PROC Threads::Threads ${CMAKE_DL_LIBS}
                                            $<BUILD_INTERFACE:Eigen3::Eigen>)

# A target of its own, so that the solver needs neither zip nor JSON.
foursplit_add_library(archive ${archive_sources})
target_link_libraries(foursplit_archive PUBLIC foursplit_lib
                      PRIVATE PkgConfig::FOURSPLIT_LIBZIP $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
set_source_files_properties(src/archive/version.cpp PROPERTIES COMPILE_DEFINITIONS FOURSPLIT_VERSION="${PROJECT_VERSION}")
