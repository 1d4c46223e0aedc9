#include "engines/anneal/noise.hpp"

#include <cassert>

// Arrays of vectors need a size that the compiler knows.
#undef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
// Highway includes this file again for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engines/anneal/noise.cpp"
#include <hwy/foreach_target.h>
// This must come after it.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace spinbound::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

namespace {

constexpr hn::CappedTag<std::uint64_t, 8> kWords;
using Words = hn::Vec<decltype(kWords)>;

HWY_INLINE Words rotate_left_24(Words words) {
#if HWY_TARGET == HWY_SCALAR
  return hn::RotateRight<40>(words);
#else
  alignas(16) static constexpr std::array<std::uint8_t, 16> kFrom{5,  6,  7,  0, 1, 2,  3,  4,
                                                                  13, 14, 15, 8, 9, 10, 11, 12};
  const hn::Repartition<std::uint8_t, decltype(kWords)> bytes;
  return hn::BitCast(
      kWords, hn::TableLookupBytes(hn::BitCast(bytes, words), hn::LoadDup128(bytes, kFrom.data())));
#endif
}

}  // namespace

void fill_on_target(std::uint64_t* HWY_RESTRICT state, std::uint64_t counter,
                    std::span<std::uint64_t> words) {
  constexpr std::size_t kStep = hn::MaxLanes(kWords);
  constexpr std::size_t kAtOnce = kStep == 8 ? 2 : 4;
  for (std::size_t stream = 0; stream < Noise::kStreams; stream += kAtOnce * kStep) {
    const auto place_of = [&](std::size_t k, std::size_t word) {
      return state + word * Noise::kStreams + stream + k * kStep;
    };
    Words own[kAtOnce][3];
    for (std::size_t k = 0; k < kAtOnce; ++k) {
      for (std::size_t word = 0; word < 3; ++word)
        own[k][word] = hn::LoadU(kWords, place_of(k, word));
    }
    Words count = hn::Set(kWords, counter);
    for (std::size_t first = stream; first < words.size(); first += Noise::kStreams) {
      for (std::size_t k = 0; k < kAtOnce; ++k) {
        auto& [a, b, c] = own[k];
        const Words word = hn::Add(hn::Add(a, count), b);
        hn::StoreU(word, kWords, &words[first + k * kStep]);
        a = hn::Xor(b, hn::ShiftRight<11>(b));
        b = hn::Add(c, hn::ShiftLeft<3>(c));
        c = hn::Add(rotate_left_24(c), word);
      }
      count = hn::Add(count, hn::Set(kWords, 1));
    }
    for (std::size_t k = 0; k < kAtOnce; ++k) {
      for (std::size_t word = 0; word < 3; ++word)
        hn::StoreU(own[k][word], kWords, place_of(k, word));
    }
  }
}

}  // namespace spinbound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace spinbound {

HWY_EXPORT(fill_on_target);

void Noise::fill(std::span<std::uint64_t> words) {
  assert(!words.empty() && words.size() % kStreams == 0);
  HWY_DYNAMIC_DISPATCH(fill_on_target)(state_.data(), counter_, words);
  counter_ += words.size() / kStreams;
}

}  // namespace spinbound
#endif
