# What a program that links the library needs. The installed package reads this file too, so it is a function:
# the variables that the searches set stay out of the caller's scope. Arguments, REQUIRED or QUIET, go to each
# search, and `missing` is set to the names of those that failed.
function(foursplit_find_dependencies missing)
  find_package(Armadillo 11 ${ARGN})
  find_package(BLAS ${ARGN})
  find_package(LAPACK ${ARGN})
  find_package(Threads ${ARGN})
  find_package(Boost 1.74 ${ARGN} COMPONENTS iostreams)
  find_package(fmt ${ARGN})
  # libzip's own CMake package fails unless its command-line tools are installed too.
  find_package(PkgConfig ${ARGN})
  set(names Armadillo BLAS LAPACK Threads Boost fmt PKG_CONFIG)
  if(PKG_CONFIG_FOUND)
    pkg_check_modules(FOURSPLIT_LIBZIP ${ARGN} IMPORTED_TARGET GLOBAL libzip)
    pkg_check_modules(FOURSPLIT_LIBARCHIVE ${ARGN} IMPORTED_TARGET GLOBAL libarchive)
    pkg_check_modules(FOURSPLIT_LAPACKE ${ARGN} IMPORTED_TARGET GLOBAL lapacke)
    pkg_check_modules(FOURSPLIT_UTF8PROC ${ARGN} IMPORTED_TARGET GLOBAL libutf8proc)
    list(APPEND names FOURSPLIT_LIBZIP FOURSPLIT_LIBARCHIVE FOURSPLIT_LAPACKE FOURSPLIT_UTF8PROC)
  endif()
  foreach(name IN LISTS names)
    if(${name}_FOUND)
      list(REMOVE_ITEM names ${name})
    endif()
  endforeach()
  set(${missing} "${names}" PARENT_SCOPE)

  # FindArmadillo defines no target.
  if(Armadillo_FOUND AND NOT TARGET foursplit::armadillo)
    add_library(foursplit::armadillo INTERFACE IMPORTED GLOBAL)
    target_include_directories(foursplit::armadillo INTERFACE ${ARMADILLO_INCLUDE_DIRS})
    target_link_libraries(foursplit::armadillo INTERFACE ${ARMADILLO_LIBRARIES})
  endif()
endfunction()
