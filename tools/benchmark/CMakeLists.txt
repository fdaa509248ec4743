# Each programs/NAME.cpp becomes bin/benchmark-NAME. They are built with the tests, so that none goes stale.
add_custom_target(benchmark_programs)
add_dependencies(benchmark_programs foursplit)

file(GLOB programs CONFIGURE_DEPENDS programs/*.cpp)
foreach(source IN LISTS programs)
  cmake_path(GET source STEM name)
  foursplit_add_tool(benchmark-${name} ${source})
  foursplit_use_internals(benchmark-${name} models)
  set_target_properties(benchmark-${name} PROPERTIES EXCLUDE_FROM_ALL $<NOT:$<BOOL:${BUILD_TESTING}>>)
  add_dependencies(benchmark_programs benchmark-${name})
endforeach()
