# Read by find_package(spinbound), which defines the target spinbound::spinbound.
include(CMakeFindDependencyMacro)
find_dependency(fmt)
find_dependency(hwy)
find_dependency(TBB)
find_dependency(ZLIB)
include(${CMAKE_CURRENT_LIST_DIR}/spinbound-targets.cmake)
