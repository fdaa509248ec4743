# The project's compiler settings. They are private, so a host project's flags never change.
function(foursplit_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
                                           $<$<BOOL:${FOURSPLIT_WERROR}>:-Werror>)
  # A host's -ffast-math would remove every test for NaN.
  target_compile_options(${target} PRIVATE -fno-fast-math -fno-math-errno -fopenmp-simd -fno-semantic-interposition)
  # g++ 12 reports overlapping copies in ordinary std::string concatenation, where there are none.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
  # With constructor aliases, clang leaves undefined the constructors that a multiversioned function calls. It
  # also warns of libstdc++'s own stable_sort, and of each simd loop that the baseline cannot vectorise.
  target_compile_options(${target} PRIVATE "$<$<CXX_COMPILER_ID:Clang>:SHELL:-Xclang -mno-constructor-aliases>"
                                           "$<$<CXX_COMPILER_ID:Clang>:-Wno-deprecated-declarations;-Wno-pass-failed>")
  # A host that chose no build type still gets a fast library.
  target_compile_options(${target} PRIVATE $<$<STREQUAL:$<CONFIG>,>:-O3>)
  target_link_libraries(${target} PRIVATE fmt::fmt)
endfunction()

# A target that only holds a precompiled header: the common standard headers, and those given. Parsing them
# takes longer than compiling a typical file of ours.
function(foursplit_add_precompiled name)
  file(CONFIGURE OUTPUT "${name}.cpp" CONTENT "")
  add_library(${name} OBJECT EXCLUDE_FROM_ALL "${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp")
  foursplit_configure(${name})
  target_precompile_headers(${name} PRIVATE <algorithm> <array> <atomic> <cmath> <filesystem> <functional> <map>
                            <memory> <numeric> <optional> <span> <string> <variant> <vector> <fmt/format.h> ${ARGN})
endfunction()

# A precompiled header serves only code with its own flags, and a program's differ from a library's by default.
function(foursplit_use_precompiled target name)
  target_precompile_headers(${target} REUSE_FROM ${name})
  target_compile_options(${target} PRIVATE -fPIC)
endfunction()

# The files of a folder share most of their headers and templates, which one unit compiles once.
function(foursplit_compile_by_folder target)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder)
    string(MAKE_C_IDENTIFIER "${folder}" group)
    set_source_files_properties("${source}" PROPERTIES UNITY_GROUP ${group})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${FOURSPLIT_UNITY} UNITY_BUILD_MODE GROUP)
  # g++ takes a source that the unit includes for a header, where a file-local type would be a mistake.
  target_compile_options(${target} PRIVATE $<$<AND:$<BOOL:${FOURSPLIT_UNITY}>,$<CXX_COMPILER_ID:GNU>>:-Wno-subobject-linkage>)
endfunction()

# Lets `target` include the internal headers of the named top-level folders.
function(foursplit_use_internals target)
  foreach(folder IN LISTS ARGN)
    target_include_directories(${target} PRIVATE "${PROJECT_SOURCE_DIR}/${folder}/src")
  endforeach()
endfunction()

# A static library foursplit_<name> of the given sources, with this folder's include/ as its public face.
function(foursplit_add_library name)
  add_library(foursplit_${name} STATIC ${ARGN})
  set_target_properties(foursplit_${name} PROPERTIES EXPORT_NAME ${name})
  target_include_directories(foursplit_${name}
                             PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                                    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
                             PRIVATE src)
  foursplit_configure(foursplit_${name})
  foursplit_use_precompiled(foursplit_${name} foursplit_standard_headers)
  foursplit_compile_by_folder(foursplit_${name})
endfunction()
