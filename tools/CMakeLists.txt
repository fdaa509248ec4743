find_package(Boost 1.74 REQUIRED COMPONENTS program_options)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
list(FILTER sources EXCLUDE REGEX "/src/[a-z_]*main\\.cpp$")
add_library(foursplit_cli STATIC ${sources})
foursplit_configure(foursplit_cli)
target_link_libraries(foursplit_cli PUBLIC foursplit::foursplit PRIVATE Boost::program_options)
foursplit_use_internals(foursplit_cli lib datasets models tools)

# A program that may use the command line's parts and every folder's internals.
function(foursplit_add_tool name)
  add_executable(${name} ${ARGN})
  foursplit_configure(${name})
  foursplit_use_internals(${name} lib datasets models tools)
  target_link_libraries(${name} PRIVATE foursplit_cli)
endfunction()

foursplit_add_tool(foursplit src/main.cpp)

foreach(folder benchmark examples paper)
  if(PROJECT_IS_TOP_LEVEL AND EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt")
    add_subdirectory(${folder})
  endif()
endforeach()
