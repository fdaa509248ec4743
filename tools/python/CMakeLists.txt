find_package(pybind11 2.10 REQUIRED CONFIG)

# The whole package is put together here, so the tests import it without installing it.
set(package "${PROJECT_BINARY_DIR}/python/foursplit")

file(GLOB sources CONFIGURE_DEPENDS binding/*.cpp)
Python_add_library(foursplit_python MODULE WITH_SOABI ${sources})
foursplit_configure(foursplit_python)
foursplit_use_internals(foursplit_python lib tools)
target_link_libraries(foursplit_python PRIVATE pybind11::headers foursplit_cli)
target_compile_options(foursplit_python PRIVATE -O1)
# The library's symbols stay private, so that they meet no other module's.
target_link_options(foursplit_python PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(foursplit_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY "${package}"
                      CXX_VISIBILITY_PRESET hidden UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

file(GLOB modules CONFIGURE_DEPENDS foursplit/*.py foursplit/*.pyi foursplit/py.typed)
add_custom_command(OUTPUT "${package}/_parameters.pyi"
                   COMMAND "${CMAKE_COMMAND}" -E copy ${modules} "${package}"
                   COMMAND Python::Interpreter -B "${CMAKE_CURRENT_SOURCE_DIR}/write_stub.py" "${package}"
                   DEPENDS foursplit_python ${modules} write_stub.py)
add_custom_target(foursplit_python_package ALL DEPENDS "${package}/_parameters.pyi")

if(SKBUILD)
  install(DIRECTORY "${package}" DESTINATION .)
  install(TARGETS foursplit DESTINATION "${SKBUILD_SCRIPTS_DIR}")
endif()
