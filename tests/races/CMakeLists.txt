# The thread pool's own tests again, with the pool under ThreadSanitizer. tools/test-sanitized covers the fits.
set(core "${PROJECT_SOURCE_DIR}/lib/src/core")
add_executable(test_races ../lib/core/parallel_test.cpp "${core}/parallel.cpp" "${core}/blas_threads.cpp"
                          "${core}/allowed_threads.cpp")
foursplit_configure(test_races)
foursplit_use_internals(test_races lib)
target_compile_options(test_races PRIVATE -O1 -g1 -fsanitize=thread)
target_link_options(test_races PRIVATE -fsanitize=thread)
target_link_libraries(test_races PRIVATE test_support foursplit_lib)
set_target_properties(test_races PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
add_test(NAME test_races COMMAND test_races)
# g++ 12's sanitizer cannot start under a kernel that randomises more address bits than it knows.
set_tests_properties(test_races PROPERTIES SKIP_REGULAR_EXPRESSION "unexpected memory mapping")
