// Parallel loops. Work is cut into pieces whose bounds never depend on the number of threads, and
// partial results are joined in order, so every result is the same to the bit on any machine size.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <numeric>
#include <optional>
#include <vector>

#include "base/runtime/buffer.hpp"

namespace spinbound {

/// The cores that this process may use.
int available_threads();

/// Calls `task(index, worker)` for each index below `count`, in any order. No two calls with the
/// same `worker`, which is below `threads`, overlap. Each runs under a FloatMode. The first
/// exception is rethrown.
void run_tasks(int threads, std::size_t count, const std::function<void(std::size_t, int)>& task);

/// A run of indices, and the worker that handles it.
struct Piece {
  std::size_t begin;
  std::size_t end;
  int worker;
};

/// A piece size for loops that do a few nanoseconds of work for each index.
inline constexpr std::size_t kLightGrain = 16384;

template <class Body>
void for_pieces(int threads, std::size_t count, std::size_t grain, const Body& body) {
  run_tasks(threads, (count + grain - 1) / grain, [&](std::size_t piece, int worker) {
    body(Piece{piece * grain, std::min(count, (piece + 1) * grain), worker});
  });
}

template <class Body>
void for_each_index(int threads, std::size_t count, const Body& body) {
  for_pieces(threads, count, kLightGrain, [&](Piece piece) {
    for (std::size_t i = piece.begin; i < piece.end; ++i) body(i);
  });
}

/// Joins with += what `body(piece)` returns.
template <class Body>
auto sum_pieces(int threads, std::size_t count, std::size_t grain, const Body& body) {
  using Total = decltype(body(Piece{}));
  std::vector<Total> parts((count + grain - 1) / grain);
  for_pieces(threads, count, grain, [&](Piece piece) { parts[piece.begin / grain] = body(piece); });
  Total total{};
  for (const Total& part : parts) total += part;
  return total;
}

/// Joins with += the totals that `body(total, index)` builds up.
template <class Total, class Body>
Total sum_each_index(int threads, std::size_t count, const Body& body) {
  return sum_pieces(threads, count, kLightGrain, [&](Piece piece) {
    Total total{};
    for (std::size_t i = piece.begin; i < piece.end; ++i) body(total, i);
    return total;
  });
}

template <class Test>
std::size_t count_where(int threads, std::size_t count, const Test& test) {
  return sum_each_index<std::size_t>(
      threads, count, [&](std::size_t& passed, std::size_t i) { passed += test(i) ? 1 : 0; });
}

/// The indices below `count` that pass `test`, in order.
template <class Test>
Buffer<std::uint32_t> indices_where(int threads, std::size_t count, const Test& test) {
  std::vector<std::size_t> start(count / kLightGrain + 2);
  for_pieces(threads, count, kLightGrain, [&](Piece piece) {
    std::size_t passed = 0;
    for (std::size_t i = piece.begin; i < piece.end; ++i) passed += test(i) ? 1 : 0;
    start[piece.begin / kLightGrain + 1] = passed;
  });
  std::partial_sum(start.begin(), start.end(), start.begin());
  Buffer<std::uint32_t> found(start.back());
  for_pieces(threads, count, kLightGrain, [&](Piece piece) {
    std::size_t next = start[piece.begin / kLightGrain];
    const std::size_t end = start[piece.begin / kLightGrain + 1];
    for (auto i = static_cast<std::uint32_t>(piece.begin); next < end; ++i) {
      found[next] = i;
      next += test(i) ? 1 : 0;
    }
  });
  return found;
}

/// Scratch space for each worker, made on first use and kept on cache lines of its own.
template <class T>
class PerWorker {
 public:
  explicit PerWorker(int threads) : slots_(threads) {}

  template <class... Args>
  T& get(int worker, Args&&... args) {
    std::optional<T>& value = slots_[worker].value;
    return value ? *value : value.emplace(std::forward<Args>(args)...);
  }

 private:
  struct alignas(128) Slot {
    std::optional<T> value;
  };
  std::vector<Slot> slots_;
};

}  // namespace spinbound
