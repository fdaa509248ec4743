# The installed package, and the manual run against it.
foreach(check install find_package host fetch_content deb)
  add_test(NAME package_${check} COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/check" ${check} "${PROJECT_BINARY_DIR}")
  set_tests_properties(package_${check} PROPERTIES ENVIRONMENT "CXX=${CMAKE_CXX_COMPILER}" LABELS package)
endforeach()
set_tests_properties(package_install PROPERTIES FIXTURES_SETUP installed)
set_tests_properties(package_find_package package_host package_deb PROPERTIES FIXTURES_REQUIRED installed)

# The system's Python comes first, since it is the one that has the system's NumPy.
find_program(FOURSPLIT_PYTHON python3 HINTS /usr/bin)
file(GLOB pages CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/README.md" "${PROJECT_SOURCE_DIR}/docs/*.md")
foreach(page IN LISTS pages)
  cmake_path(GET page STEM name)
  if(name STREQUAL python AND NOT TARGET foursplit_python)
    continue()
  endif()
  add_test(NAME docs_${name} COMMAND "${FOURSPLIT_PYTHON}" "${PROJECT_SOURCE_DIR}/tests/docs/run_page.py"
                                     "${PROJECT_BINARY_DIR}/tests/installed" "${CMAKE_CXX_COMPILER}" "${page}")
  set_tests_properties(docs_${name} PROPERTIES FIXTURES_REQUIRED installed LABELS package
                                               ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python")
endforeach()

# Never built here: these give clang-tidy the consumer's compile commands.
add_library(consumer_sources OBJECT EXCLUDE_FROM_ALL consumer/app.cpp)
target_link_libraries(consumer_sources PRIVATE foursplit::foursplit)
if(TARGET foursplit_mpi)
  target_sources(consumer_sources PRIVATE consumer/mpi_app.cpp)
  target_link_libraries(consumer_sources PRIVATE foursplit::mpi)
endif()
