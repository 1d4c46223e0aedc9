// The header of NumPy's .npy format, version 1.0. The rows follow it as raw bytes.
#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <string>

namespace spinbound {

/// For a matrix of int8. Its length does not depend on the shape, so it can be rewritten in place.
inline std::string npy_header(std::uint64_t rows, std::uint64_t columns) {
  constexpr char kDictionaryBytes = 118;  // With the ten before them, a multiple of 64.
  const std::string dictionary =
      fmt::format("{{'descr': '|i1', 'fortran_order': False, 'shape': ({}, {}), }}", rows, columns);
  return std::string{'\x93', 'N', 'U', 'M', 'P', 'Y', 1, 0, kDictionaryBytes, 0} +
         fmt::format("{:{}}\n", dictionary, kDictionaryBytes - 1);
}

}  // namespace spinbound
