# Each library is taken from the system if it is there, and otherwise fetched at a pinned release.
include(FetchContent)

# spinbound_fetch(<name> <GitHub repository> <tag> [<FetchContent_Declare argument>...])
macro(spinbound_fetch name repository tag)
  message(STATUS "${name} is not installed: fetching ${repository} ${tag}")
  FetchContent_Declare(${name} GIT_REPOSITORY https://github.com/${repository}.git
                       GIT_TAG ${tag} GIT_SHALLOW ON ${ARGN})
  FetchContent_MakeAvailable(${name})
endmacro()

# Lets the plain variables below set the options of fetched projects.
set(CMAKE_POLICY_DEFAULT_CMP0077 NEW)
set(CMAKE_POLICY_DEFAULT_CMP0126 NEW)

find_package(TBB 2021 QUIET)
if(NOT TBB_FOUND)
  set(TBB_TEST OFF)
  set(TBB_STRICT OFF)
  spinbound_fetch(TBB uxlfoundation/oneTBB v2021.13.0)
endif()

find_package(fmt 9 QUIET)
if(NOT fmt_FOUND)
  set(FMT_INSTALL ON)
  spinbound_fetch(fmt fmtlib/fmt 10.2.1)
endif()

find_package(hwy 1 QUIET)
if(NOT hwy_FOUND)
  set(HWY_ENABLE_CONTRIB OFF)
  set(HWY_ENABLE_EXAMPLES OFF)
  set(HWY_ENABLE_TESTS OFF)
  spinbound_fetch(hwy google/highway 1.2.0)
  if(NOT TARGET hwy::hwy)
    add_library(hwy::hwy ALIAS hwy)
  endif()
endif()

# Eigen is headers alone, so its own build is left out.
find_package(Eigen3 3.4 QUIET NO_MODULE)
if(NOT Eigen3_FOUND)
  message(STATUS "Eigen3 is not installed: fetching 3.4.0")
  FetchContent_Declare(Eigen3 GIT_REPOSITORY https://gitlab.com/libeigen/eigen.git GIT_TAG 3.4.0
                       GIT_SHALLOW ON SOURCE_SUBDIR Eigen)
  FetchContent_MakeAvailable(Eigen3)
  add_library(Eigen3::Eigen INTERFACE IMPORTED)
  target_include_directories(Eigen3::Eigen INTERFACE ${eigen3_SOURCE_DIR})
endif()

find_package(CLI11 2 QUIET)
if(NOT CLI11_FOUND)
  spinbound_fetch(CLI11 CLIUtils/CLI11 v2.4.2)
endif()

find_package(nlohmann_json 3.11 QUIET)
if(NOT nlohmann_json_FOUND)
  spinbound_fetch(nlohmann_json nlohmann/json v3.11.3)
endif()

find_package(FastFloat QUIET)
if(NOT FastFloat_FOUND)
  spinbound_fetch(FastFloat fastfloat/fast_float v6.1.6)
endif()

find_package(ZLIB QUIET)
if(NOT ZLIB_FOUND)
  set(ZLIB_BUILD_EXAMPLES OFF)
  spinbound_fetch(zlib madler/zlib v1.3.1)
  add_library(ZLIB::ZLIB ALIAS zlibstatic)
endif()

find_path(RANDOM123_INCLUDE_DIR Random123/philox.h)
if(NOT RANDOM123_INCLUDE_DIR)
  spinbound_fetch(random123 DEShawResearch/random123 v1.14.0 SOURCE_SUBDIR include)
  set(RANDOM123_INCLUDE_DIR ${random123_SOURCE_DIR}/include)
endif()
add_library(Random123::Random123 INTERFACE IMPORTED)
target_include_directories(Random123::Random123 INTERFACE ${RANDOM123_INCLUDE_DIR})

if(SPINBOUND_BUILD_TESTS)
  find_package(GTest 1.12 CONFIG QUIET)
  if(NOT TARGET GTest::gmock_main)
    set(INSTALL_GTEST OFF)
    spinbound_fetch(googletest google/googletest v1.14.0)
  endif()

  # MPFR has no CMake build to fetch.
  find_path(MPFR_INCLUDE_DIR mpfr.h)
  find_library(MPFR_LIBRARY mpfr)
  find_library(GMP_LIBRARY gmp)
  if(NOT MPFR_INCLUDE_DIR OR NOT MPFR_LIBRARY OR NOT GMP_LIBRARY)
    message(FATAL_ERROR "The tests need MPFR: install it, or pass -DSPINBOUND_BUILD_TESTS=OFF")
  endif()
  add_library(MPFR::MPFR INTERFACE IMPORTED)
  target_include_directories(MPFR::MPFR INTERFACE ${MPFR_INCLUDE_DIR})
  target_link_libraries(MPFR::MPFR INTERFACE ${MPFR_LIBRARY} ${GMP_LIBRARY})
endif()
