find_package(Boost 1.74 REQUIRED COMPONENTS unit_test_framework)

foursplit_add_precompiled(test_headers <armadillo> <boost/test/unit_test.hpp>)
target_link_libraries(test_headers PRIVATE foursplit::armadillo Boost::unit_test_framework)
# Optimising the tests would take longer than running them.
target_compile_options(test_headers PRIVATE -O0)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support OBJECT ${support_sources})
foursplit_configure(test_support)
target_include_directories(test_support PUBLIC .)
target_link_libraries(test_support PUBLIC Boost::unit_test_framework nlohmann_json::nlohmann_json)
target_compile_definitions(test_support PRIVATE FOURSPLIT_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                                FOURSPLIT_PROGRAM_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")

# Each folder with *_test.cpp files is one program: lib/solver becomes test_lib_solver. It is compiled as
# one unit, since Boost.Test and Armadillo cost more to parse than the tests do.
file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *_test.cpp)
list(TRANSFORM test_sources REPLACE "/[^/]*$" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)
foreach(folder IN LISTS folders)
  string(REPLACE "/" "_" name "test_${folder}")
  file(GLOB sources CONFIGURE_DEPENDS "${folder}/*.cpp")
  add_executable(${name} ${sources})
  foursplit_configure(${name})
  foursplit_use_precompiled(${name} test_headers)
  target_compile_options(${name} PRIVATE -O0)
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0
                                           RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
  target_link_libraries(${name} PRIVATE test_support)
  foursplit_use_internals(${name} lib)
  if(folder MATCHES "^lib")
    target_link_libraries(${name} PRIVATE foursplit_archive)
  elseif(folder MATCHES "^datasets")
    target_link_libraries(${name} PRIVATE foursplit_datasets)
    foursplit_use_internals(${name} datasets)
  else()
    target_link_libraries(${name} PRIVATE foursplit::foursplit)
    foursplit_use_internals(${name} datasets models)
  endif()
  if(folder MATCHES "^tools")
    target_link_libraries(${name} PRIVATE foursplit_cli)
    foursplit_use_internals(${name} tools)
    add_dependencies(${name} foursplit)
  endif()
  add_test(NAME ${name} COMMAND ${name} --log_level=message)
endforeach()
# Ranks wait for each other by spinning, which is slow beside another test.
if(TEST test_tools_mpi)
  set_tests_properties(test_tools_mpi PROPERTIES RUN_SERIAL ON)
endif()

if(TARGET foursplit_python)
  add_test(NAME test_python COMMAND "${Python_EXECUTABLE}" -B -m pytest -q -p no:cacheprovider
                                    "${CMAKE_CURRENT_SOURCE_DIR}/python")
  set_tests_properties(test_python PROPERTIES ENVIRONMENT_MODIFICATION
    "PYTHONPATH=set:${PROJECT_BINARY_DIR}/python;PATH=path_list_prepend:${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
endif()

if(NOT CMAKE_CXX_FLAGS MATCHES -fsanitize)
  add_subdirectory(races)
endif()
if(FOURSPLIT_INSTALL)
  add_subdirectory(package)
endif()

# tools/fuzz builds these apart, with clang. This target is never built: it gives clang-tidy their commands.
file(GLOB fuzz_sources CONFIGURE_DEPENDS fuzz/*.cpp)
add_library(fuzz_sources OBJECT EXCLUDE_FROM_ALL ${fuzz_sources})
foursplit_configure(fuzz_sources)
foursplit_use_internals(fuzz_sources lib datasets models)
target_link_libraries(fuzz_sources PRIVATE foursplit::foursplit)
