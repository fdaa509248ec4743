# A project of its own, for Clang: tools/fuzz builds and runs it. Only the code that reads outside bytes is
# compiled again, under the sanitizers; the rest comes from the libraries in the ordinary build.
cmake_minimum_required(VERSION 3.25)
project(foursplit_fuzz LANGUAGES CXX)

get_filename_component(root ../.. ABSOLUTE)
include("${root}/tools/cmake/dependencies.cmake")
foursplit_find_dependencies(missing REQUIRED)
find_package(nlohmann_json REQUIRED)

# Each pattern is sought in all the folders below its own, and must match, so that no move leaves code unfuzzed.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(pattern lib/src/archive/*.cpp lib/src/text.cpp lib/src/buffer.cpp lib/src/sets/arguments.cpp
                lib/src/sets/spec.cpp datasets/src/*.cpp models/src/*_file.cpp models/src/fit_record.cpp
                models/src/regression/predict.cpp models/src/completion/model.cpp
                models/src/feasibility/json_values.cpp models/src/feasibility/problem.cpp)
  file(GLOB_RECURSE found CONFIGURE_DEPENDS "${root}/${pattern}")
  if(NOT found)
    message(FATAL_ERROR "No source matches ${pattern}")
  endif()
  list(APPEND sources ${found})
endforeach()
list(FILTER sources EXCLUDE REGEX "/(generate/[a-z_]+|write/matrices|make_samples|version|atomic_file)\\.cpp$")

add_executable(fuzz ${sources})
set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
target_compile_features(fuzz PRIVATE cxx_std_20)
target_compile_options(fuzz PRIVATE -O1 -gline-tables-only -fopenmp-simd -Wno-pass-failed ${sanitizers})
target_compile_definitions(fuzz PRIVATE FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION _GLIBCXX_ASSERTIONS)
target_precompile_headers(fuzz PRIVATE <algorithm> <filesystem> <functional> <memory> <span> <string>
                                       <unordered_map> <variant> <vector> <fmt/core.h>)
foreach(folder lib datasets models)
  target_include_directories(fuzz PRIVATE "${root}/${folder}/include" "${root}/${folder}/src")
endforeach()
target_link_options(fuzz PRIVATE ${sanitizers})
target_link_libraries(fuzz PRIVATE "${root}/build/models/libfoursplit_models.a"
                      "${root}/build/datasets/libfoursplit_datasets.a" "${root}/build/lib/libfoursplit_archive.a"
                      "${root}/build/lib/libfoursplit_lib.a" foursplit::armadillo PkgConfig::FOURSPLIT_LAPACKE
                      LAPACK::LAPACK BLAS::BLAS Boost::iostreams PkgConfig::FOURSPLIT_LIBZIP
                      PkgConfig::FOURSPLIT_LIBARCHIVE PkgConfig::FOURSPLIT_UTF8PROC nlohmann_json::nlohmann_json
                      fmt::fmt ${CMAKE_DL_LIBS})
