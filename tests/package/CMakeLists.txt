# A user's project. Its one source file is the example that opens the installed spinbound.hpp.
cmake_minimum_required(VERSION 3.24)
project(consumer LANGUAGES CXX)

find_package(spinbound 0.1 REQUIRED)

find_file(header spinbound/spinbound.hpp REQUIRED)
file(READ ${header} text)
string(REGEX MATCH "//     #include.*\n//     }\n" example "${text}")
string(REGEX REPLACE "(^|\n)//" "\\1" example "${example}")
file(WRITE ${PROJECT_BINARY_DIR}/example.cpp "${example}")

add_executable(example ${PROJECT_BINARY_DIR}/example.cpp)
target_link_libraries(example PRIVATE spinbound::spinbound)
