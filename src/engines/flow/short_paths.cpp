#include "engines/flow/short_paths.hpp"

#include <cassert>

namespace spinbound {
namespace {

/// The signs of a spin's neighbours are as good as random, so nothing here branches on them.
class ShortPaths : FlowInRange {
 public:
  ShortPaths(FlowNetwork& network, Piece range) : FlowInRange(network, range) {}

  void run() {
    for (const Spin i : indices_where(1, size_, [&](Spin j) { return excess(begin_ + j) > 0; }))
      push_from(begin_ + i);
    for (const Spin i : indices_where(1, size_, [&](Spin j) { return excess(begin_ + j) == 0; }))
      push_through(begin_ + i);
  }

 private:
  [[nodiscard]] std::int64_t& excess(Spin v) const { return nodes_[v].excess; }
  [[nodiscard]] bool stays_in_range(Arc arc) const { return in_range(graph_.to[arc]); }
  /// What the far end of an arc can give through it...
  [[nodiscard]] std::int64_t most_in(Arc arc) const {
    return std::min(std::max<std::int64_t>(excess(graph_.to[arc]), 0), residual_[reverse_[arc]]);
  }
  /// ...and take.
  [[nodiscard]] std::int64_t most_out(Arc arc) const {
    return std::min(std::max<std::int64_t>(-excess(graph_.to[arc]), 0), residual_[arc]);
  }

  /// The flow may be negative. It leaves the excess at the near end to the caller.
  void push(Arc arc, std::int64_t flow) {
    excess(graph_.to[arc]) += flow;
    residual_[arc] -= flow;
    residual_[reverse_[arc]] += flow;
  }

  void push_from(Spin v) {
    std::int64_t left = excess(v);
    for (const Arc arc : graph_.arcs(v)) {
      if (!stays_in_range(arc)) continue;
      const std::int64_t flow = std::min(left, most_out(arc));
      left -= flow;
      push(arc, flow);
    }
    excess(v) = left;
  }

  void push_through(Spin v) {
    std::int64_t in = 0;
    std::int64_t out = 0;
    for (const Arc arc : graph_.arcs(v)) {
      if (!stays_in_range(arc)) continue;
      in += most_in(arc);
      out += most_out(arc);
    }
    in = out = std::min(in, out);
    for (const Arc arc : in == 0 ? IndexRange{} : graph_.arcs(v)) {
      if (!stays_in_range(arc)) continue;
      const std::int64_t taken = std::min(in, most_in(arc));
      const std::int64_t given = std::min(out, most_out(arc));
      in -= taken;
      out -= given;
      push(arc, given - taken);
    }
    assert(in == 0 && out == 0);
  }
};

}  // namespace

void push_along_short_paths(FlowNetwork& network, Piece range) { ShortPaths(network, range).run(); }

}  // namespace spinbound
