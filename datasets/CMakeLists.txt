file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
foursplit_add_library(datasets ${sources})
foursplit_use_internals(foursplit_datasets lib)
target_link_libraries(foursplit_datasets PUBLIC foursplit_lib
                      PRIVATE foursplit_archive Boost::iostreams PkgConfig::FOURSPLIT_LIBARCHIVE
                              PkgConfig::FOURSPLIT_UTF8PROC $<BUILD_INTERFACE:FastFloat::fast_float>
                              $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
