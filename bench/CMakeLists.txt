# The baseline and the kernels' benchmarks. The rest of this folder is the Python package that `make bench` runs.
find_package(benchmark 1.7 QUIET)
if(NOT benchmark_FOUND)
  spinbound_fetch(benchmark https://github.com/google/benchmark.git v1.8.3
    OPTIONS BENCHMARK_ENABLE_TESTING=OFF BENCHMARK_ENABLE_INSTALL=OFF BENCHMARK_ENABLE_WERROR=OFF)
endif()

# Its flags are part of its definition, so it does not take ours.
add_executable(spinbound_baseline EXCLUDE_FROM_ALL baseline/main.cpp)
target_compile_options(spinbound_baseline PRIVATE -O2)

add_executable(spinbound_kernels EXCLUDE_FROM_ALL)
spinbound_compile(spinbound_kernels ${CMAKE_CURRENT_SOURCE_DIR}/kernels.cpp)
target_link_libraries(spinbound_kernels PRIVATE spinbound hwy::hwy benchmark::benchmark)

add_executable(spinbound_rounds EXCLUDE_FROM_ALL)
spinbound_compile(spinbound_rounds ${CMAKE_CURRENT_SOURCE_DIR}/rounds.cpp)
target_link_libraries(spinbound_rounds PRIVATE spinbound)
# One target builds the timers of all inner loops.
add_dependencies(spinbound_kernels spinbound_rounds)
