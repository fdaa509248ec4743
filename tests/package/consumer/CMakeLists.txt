# A user's project. It takes foursplit from an installed package or, given FOURSPLIT_REPOSITORY, from git.
cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

if(FOURSPLIT_REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(foursplit GIT_REPOSITORY "${FOURSPLIT_REPOSITORY}" GIT_TAG main)
  FetchContent_MakeAvailable(foursplit)
else()
  set(Boost_LIBRARIES "the host's own")
  find_package(foursplit REQUIRED OPTIONAL_COMPONENTS mpi)
  if(NOT Boost_LIBRARIES STREQUAL "the host's own")
    message(FATAL_ERROR "find_package(foursplit) changed Boost_LIBRARIES")
  endif()
endif()

add_executable(app app.cpp)
target_link_libraries(app PRIVATE foursplit::foursplit)

if(TARGET foursplit::mpi)
  add_executable(mpi_app mpi_app.cpp)
  target_link_libraries(mpi_app PRIVATE foursplit::mpi)
endif()
