cmake_minimum_required(VERSION 3.24)
project(spinbound VERSION 0.1.0 LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(OpenMP REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(spinbound STATIC ${sources})
target_include_directories(spinbound PUBLIC include PRIVATE src)
target_link_libraries(spinbound PRIVATE fmt::fmt hwy::hwy OpenMP::OpenMP_CXX)
# The error bounds count one rounding for each operation as written.
target_compile_options(spinbound PRIVATE -ffp-contract=off -fno-fast-math -Wall -Wextra)
