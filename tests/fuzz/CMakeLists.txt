# A project of its own, for Clang: tools/fuzz builds and runs it. Only the folders that read outside bytes are
# compiled again, under the sanitizers; the rest comes from the libraries in the ordinary build.
cmake_minimum_required(VERSION 3.25)
project(foursplit_fuzz LANGUAGES CXX)

get_filename_component(root ../.. ABSOLUTE)
include("${root}/tools/cmake/dependencies.cmake")
include("${root}/tools/cmake/targets.cmake")
foursplit_find_dependencies(missing REQUIRED)
find_package(nlohmann_json REQUIRED)

# Whole folders, since each is one object in those libraries. A pattern must match, so that no move leaves code unfuzzed.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(folder lib/src/archive lib/src/core lib/src/sets lib/src/storage datasets/src/* datasets/src/*/*
               models/src/common models/src/regression models/src/regression/prediction models/src/regression/terms
               models/src/completion/serve models/src/completion/choices models/src/completion/grid
               models/src/feasibility models/src/feasibility/problem)
  file(GLOB found CONFIGURE_DEPENDS "${root}/${folder}/*.cpp")
  if(NOT found)
    message(FATAL_ERROR "No source lies in ${folder}")
  endif()
  list(APPEND sources ${found})
endforeach()
list(FILTER sources EXCLUDE REGEX "/(generate/[a-z_]+|version)\\.cpp$")

add_executable(fuzz ${sources})
foursplit_configure(fuzz)
set(FOURSPLIT_UNITY ON)
foursplit_compile_by_folder(fuzz)
set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
target_compile_options(fuzz PRIVATE -O1 -gline-tables-only ${sanitizers})
target_compile_definitions(fuzz PRIVATE FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION _GLIBCXX_ASSERTIONS)
target_precompile_headers(fuzz PRIVATE <algorithm> <filesystem> <functional> <memory> <span> <string>
                                       <unordered_map> <variant> <vector> <fmt/format.h>)
foreach(folder lib datasets models)
  target_include_directories(fuzz PRIVATE "${root}/${folder}/include" "${root}/${folder}/src")
endforeach()
target_link_options(fuzz PRIVATE ${sanitizers})
target_link_libraries(fuzz PRIVATE "${root}/build/models/libfoursplit_models.a"
                      "${root}/build/datasets/libfoursplit_datasets.a" "${root}/build/lib/libfoursplit_archive.a"
                      "${root}/build/lib/libfoursplit_lib.a" foursplit::armadillo PkgConfig::FOURSPLIT_LAPACKE
                      LAPACK::LAPACK BLAS::BLAS Boost::iostreams PkgConfig::FOURSPLIT_LIBZIP
                      PkgConfig::FOURSPLIT_LIBARCHIVE PkgConfig::FOURSPLIT_UTF8PROC nlohmann_json::nlohmann_json
                      ${CMAKE_DL_LIBS})
