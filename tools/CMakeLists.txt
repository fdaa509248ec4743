find_package(Boost 1.74 REQUIRED COMPONENTS program_options)

foursplit_add_precompiled(foursplit_armadillo_headers <armadillo>)
target_link_libraries(foursplit_armadillo_headers PRIVATE foursplit::armadillo)
target_compile_options(foursplit_armadillo_headers PRIVATE -O1)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
list(FILTER sources EXCLUDE REGEX "/src/[a-z_]*main\\.cpp$")
add_library(foursplit_cli STATIC ${sources})
foursplit_configure(foursplit_cli)
foursplit_use_precompiled(foursplit_cli foursplit_armadillo_headers)
foursplit_compile_by_folder(foursplit_cli)
# The commands hold no loop that matters, and compile in half the time so.
target_compile_options(foursplit_cli PRIVATE -O1)
target_link_libraries(foursplit_cli PUBLIC foursplit::foursplit PRIVATE Boost::program_options)
# Not those of models/: the commands stand on its public classes.
foursplit_use_internals(foursplit_cli lib datasets tools)

# A program that may use the command line's parts and the internals that it does.
function(foursplit_add_tool name)
  add_executable(${name} ${ARGN})
  foursplit_configure(${name})
  foursplit_use_precompiled(${name} foursplit_standard_headers)
  foursplit_use_internals(${name} lib datasets tools)
  target_link_libraries(${name} PRIVATE foursplit_cli)
endfunction()

foursplit_add_tool(foursplit src/main.cpp)
if(TARGET foursplit_mpi)
  foursplit_add_tool(foursplit-mpi src/mpi_main.cpp)
  foursplit_use_internals(foursplit-mpi models/mpi)
  target_link_libraries(foursplit-mpi PRIVATE foursplit::mpi)
endif()

# The man page and bash completion are written from the commands' own option tables.
foursplit_add_tool(foursplit-manual src/manual_main.cpp)
set_target_properties(foursplit-manual PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
add_custom_command(OUTPUT foursplit.1 foursplit.bash COMMAND foursplit-manual foursplit.1 foursplit.bash
                   DEPENDS foursplit-manual)
add_custom_target(foursplit_manual ALL DEPENDS foursplit.1 foursplit.bash)

if(FOURSPLIT_PYTHON_PACKAGE)
  add_subdirectory(python)
endif()

foreach(folder benchmark examples paper)
  if(PROJECT_IS_TOP_LEVEL AND EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt")
    add_subdirectory(${folder})
  endif()
endforeach()
