# What a program that links the library needs. The installed package reads this file too.
find_package(Armadillo 11 REQUIRED)
find_package(BLAS REQUIRED)
find_package(LAPACK REQUIRED)
find_package(Threads REQUIRED)
find_package(Boost 1.74 REQUIRED COMPONENTS iostreams)
find_package(fmt REQUIRED)
# libzip's own CMake package fails unless its command-line tools are installed too.
find_package(PkgConfig REQUIRED)
pkg_check_modules(FOURSPLIT_LIBZIP REQUIRED IMPORTED_TARGET GLOBAL libzip)
pkg_check_modules(FOURSPLIT_LIBARCHIVE REQUIRED IMPORTED_TARGET GLOBAL libarchive)
pkg_check_modules(FOURSPLIT_LAPACKE REQUIRED IMPORTED_TARGET GLOBAL lapacke)
pkg_check_modules(FOURSPLIT_UTF8PROC REQUIRED IMPORTED_TARGET GLOBAL libutf8proc)

# FindArmadillo defines no target.
if(NOT TARGET foursplit::armadillo)
  add_library(foursplit::armadillo INTERFACE IMPORTED GLOBAL)
  target_include_directories(foursplit::armadillo INTERFACE ${ARMADILLO_INCLUDE_DIRS})
  target_link_libraries(foursplit::armadillo INTERFACE ${ARMADILLO_LIBRARIES})
endif()
