// The libFuzzer entry point. The variable SPINBOUND_FUZZ_TARGET chooses the parser.

#include <cstdint>
#include <cstdlib>

#include "targets.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  const char* name = std::getenv("SPINBOUND_FUZZ_TARGET");
  static spinbound::FuzzTarget target(name == nullptr ? "detect" : name);
  target.run({reinterpret_cast<const char*>(bytes), size});
  return 0;
}
