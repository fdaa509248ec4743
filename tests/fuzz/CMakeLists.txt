# A project of its own, for Clang: tools/fuzz builds and runs it. Only the code that reads outside bytes is
# compiled again, under the sanitizers; the rest comes from the libraries in the ordinary build.
cmake_minimum_required(VERSION 3.25)
project(foursplit_fuzz LANGUAGES CXX)

get_filename_component(root ../.. ABSOLUTE)
include("${root}/tools/cmake/dependencies.cmake")

file(GLOB sources CONFIGURE_DEPENDS *.cpp
     "${root}/lib/src/archive/*.cpp" "${root}/lib/src/core/text.cpp" "${root}/lib/src/storage/buffer.cpp"
     "${root}/datasets/src/cells/*.cpp" "${root}/datasets/src/formats/*.cpp" "${root}/datasets/src/input/*.cpp"
     "${root}/datasets/src/samples/*/*.cpp" "${root}/datasets/src/table/*.cpp" "${root}/datasets/src/write/csv.cpp"
     "${root}/datasets/src/write/grid.cpp"
     "${root}/models/src/*/*_file.cpp" "${root}/models/src/common/fit_record.cpp"
     "${root}/models/src/regression/predict.cpp" "${root}/models/src/completion/model.cpp"
     "${root}/models/src/feasibility/problem/json_values.cpp" "${root}/models/src/feasibility/problem/problem.cpp"
     "${root}/lib/src/sets/arguments.cpp" "${root}/lib/src/sets/spec.cpp")
list(FILTER sources EXCLUDE REGEX "/(make_samples|version|atomic_file)\\.cpp$")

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
                      "${root}/build/lib/libfoursplit_lib.a" foursplit::armadillo LAPACK::LAPACK BLAS::BLAS
                      Boost::iostreams PkgConfig::FOURSPLIT_LIBZIP fmt::fmt)
