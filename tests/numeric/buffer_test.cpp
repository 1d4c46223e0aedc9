#include "base/runtime/buffer.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

namespace spinbound {
namespace {

TEST(Buffer, ReusedPagesAreNeverSharedOrLost) {
  const PageReuse reuse;
  std::mt19937_64 rng(1);
  std::vector<Buffer<int>> live(5);
  for (int turn = 1; turn < 40; ++turn) {
    Buffer<int>& replaced = live[rng() % live.size()];
    replaced = Buffer<int>();
    replaced.reserve(rng() % 3'000'000);
    replaced.resize(1 + rng() % 2'000'000, turn);
    for (const Buffer<int>& buffer : live) {
      for (std::size_t i = 0; i < buffer.size(); i += 1021) ASSERT_EQ(buffer[i], buffer.back());
    }
  }
}

}  // namespace
}  // namespace spinbound
