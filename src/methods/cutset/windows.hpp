// In a ferromagnet, a spin is likeliest +1 when all outside a window around it are +1 (Holley's
// inequality). The window is eliminated exactly, so its cycles cost nothing, where they make a walk
// tree grow exponentially. So windows take over the terms whose trees have grown large.
//
// The boundary need not pull with all its might. Let W be the window with its centre, and u a free
// spin outside, joined to w in W by J. Turning w from -1 to +1, one edge at a time, multiplies the
// weight of the outside by the message of u on that edge. That message rises with every other spin,
// so it is greatest when all of W is +1, and there a small walk tree bounds it. With those bounds
// as fields on w, each spin of W has at least its true chance of +1 given the others, so the
// centre's marginal is at least the true one. Every field is rounded up. The side of -1 is the
// mirror image.
#pragma once

#include <memory>
#include <semaphore>

#include "base/runtime/parallel.hpp"
#include "engines/walk/terms.hpp"

namespace spinbound {

class Windows : public TermHelper {
 public:
  /// No coupling may be negative. The graph and the pins must outlive this object.
  Windows(const Graph& graph, const PinOrder& pins, Buffer<float> beliefs, Run& run);
  ~Windows() override;

  [[nodiscard]] double nodes_at(std::size_t rung) const override;
  void prepare() override;
  [[nodiscard]] Interval term(Spin v, std::size_t rung, int worker) override;

 private:
  /// So many windows may have large tables at once, in half of the memory. The limit on one window
  /// must not depend on the number of threads.
  static constexpr int kLargeAtOnce = 2;

  class Worker;
  template <class Scale>
  class WorkerOn;

  const Graph& graph_;
  const PinOrder& pins_;
  Buffer<float> beliefs_;
  Run& run_;
  double node_work_;               // Of one tree node.
  std::optional<WalkGraph> walk_;  // For the boundaries. Its leaves assume no pins.
  std::counting_semaphore<> large_turns_{kLargeAtOnce};
  PerWorker<std::unique_ptr<Worker>> workers_;
};

}  // namespace spinbound
