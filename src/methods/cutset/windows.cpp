#include "methods/cutset/windows.hpp"

#include <unordered_map>

#include "engines/eliminate/eliminator.hpp"
#include "engines/walk/tree.hpp"
#include "methods/cutset/tuning.hpp"
#include "methods/cutset/window_shape.hpp"

namespace spinbound {

namespace {

/// Holds a place in a semaphore, if it is given one.
class Turn {
 public:
  explicit Turn(std::counting_semaphore<>* turns) : turns_(turns) {
    if (turns_ != nullptr) turns_->acquire();
  }
  Turn(const Turn&) = delete;
  Turn& operator=(const Turn&) = delete;
  ~Turn() {
    if (turns_ != nullptr) turns_->release();
  }

 private:
  std::counting_semaphore<>* turns_;
};

}  // namespace

class Windows::Worker {
 public:
  virtual ~Worker() = default;
  /// An upper bound on the log odds that v is `side`, given the pins before it. It may be infinite.
  virtual double most_log_odds(Spin v, int side, const WindowRung& rung) = 0;
};

template <class Scale>
class Windows::WorkerOn : public Windows::Worker {
 public:
  WorkerOn(Windows& windows, const ScaledGraph<Scale>& scaled)
      : graph_(windows.graph_),
        pins_(windows.pins_),
        run_(windows.run_),
        large_turns_(windows.large_turns_),
        shape_(graph_, pins_, windows.beliefs_, run_),
        tree_(scaled, pins_, run_),
        eliminator_(run_, 1) {}

  double most_log_odds(Spin v, int side, const WindowRung& rung) override {
    centre_ = v;
    side_ = side;
    shape_.choose(v, side, rung);
    plan_.order = shape_.order();
    if (!plan_.build(shape_.graph(), kMaxWidth)) return kInfinity;
    const double share = static_cast<double>(run_.max_memory()) / (2 * kLargeAtOnce);
    const double bytes = plan_.bytes(false);
    if (bytes > share) return kInfinity;

    const double own = bound_fields(rung.boundary_nodes);
    const Turn turn(bytes * run_.threads() > share * kLargeAtOnce ? &large_turns_ : nullptr);
    const std::optional<Interval> with = log_z_given(1);
    const std::optional<Interval> against = log_z_given(-1);
    eliminator_.release_large_tables();
    return with && against ? (Interval::exactly(2 * own) + *with - *against).hi : kInfinity;
  }

 private:
  /// Fills fields_, and returns the same for the centre.
  double bound_fields(std::size_t nodes) {
    const auto mark = [&](const auto& code_of) {
      tree_.set_pin(centre_, code_of(centre_));
      for (const Spin w : shape_.spins()) tree_.set_pin(w, code_of(w));
    };
    mark([&](Spin /*w*/) { return pin_code(0, side_); });
    outside_.clear();
    fields_.clear();
    for (const Spin w : shape_.spins()) fields_.push_back(most_field(w, nodes));
    const double own = most_field(centre_, nodes);
    mark([&](Spin w) { return pins_[w]; });
    tree_.count_work();
    return own;
  }

  /// Toward the side, from w's own field and all that is outside the window.
  double most_field(Spin w, std::size_t nodes) {
    Sum field;
    field.add(side_ * graph_.field[w]);
    for (const Arc arc : graph_.arcs(w)) {
      const Spin u = graph_.to[arc];
      const double coupling = graph_.coupling[arc];
      if (u == centre_ || shape_.holds(u)) continue;
      if (pins_[u] < pins_[centre_]) {
        field.add(coupling * side_ * pin_value(pins_[u]));
      } else {
        const SummedOut message = sum_out(up(most_field_outside(u, nodes) - coupling), coupling);
        field.add(message.field, message.field_error);
      }
    }
    return field.bounds().hi;
  }

  /// The effective field of u toward the side, when the whole window is on that side.
  double most_field_outside(Spin u, std::size_t nodes) {
    const auto [known, is_new] = outside_.try_emplace(u);
    if (is_new) {
      // The window has rank 0, which must count as pinned even in the term of the very first pin.
      tree_.start(u, std::max(pins_[centre_] & ~1, pin_code(1, -1)));
      tree_.refine_to(1e-9F, nodes);
      known->second = side_ > 0 ? tree_.field().hi : -tree_.field().lo;
    }
    return known->second;
  }

  /// Of the window, with the centre on the side (+1) or against it (-1). Nothing after a stop.
  std::optional<Interval> log_z_given(int value) {
    Graph& window = shape_.graph();
    double error = 0;
    for (const Spin i : window.spins()) {
      const Spin w = shape_.spins()[i];
      window.field[i] = fields_[i];
      if (!graph_.has_edge(w, centre_)) continue;
      const double coupling = graph_.coupling[graph_.arc_between(w, centre_)];
      error += std::abs(add_and_get_error(window.field[i], value * coupling));
    }
    const std::optional<Sum> log_z = eliminator_.log_z(window, plan_);
    return log_z ? std::optional(log_z->bounds().widened(error)) : std::nullopt;
  }

  const Graph& graph_;
  const PinOrder& pins_;
  Run& run_;
  std::counting_semaphore<>& large_turns_;
  WindowShape shape_;
  WalkTree<Scale> tree_;
  Eliminator eliminator_;

  // The present window.
  Spin centre_ = 0;
  int side_ = 1;
  Plan plan_;
  std::vector<double> fields_;                // most_field() of its spins.
  std::unordered_map<Spin, double> outside_;  // most_field_outside() of those around it.
};

Windows::Windows(const Graph& graph, const PinOrder& pins, Buffer<float> beliefs, Run& run)
    : graph_(graph),
      pins_(pins),
      beliefs_(std::move(beliefs)),
      run_(run),
      node_work_(work_per_node(graph, run)),
      workers_(run.threads()) {}

Windows::~Windows() = default;

double Windows::nodes_at(std::size_t rung) const {
  const auto& rungs = run_.tuning<CutsetTuning>().window_rungs;
  return rung < rungs.size() ? rungs[rung].work / node_work_ : kInfinity;
}

void Windows::prepare() {
  if (!walk_) walk_ = make_walk_graph(graph_, run_, {beliefs_});
}

Interval Windows::term(Spin v, std::size_t rung, int worker) {
  std::unique_ptr<Worker>& own = workers_.get(worker);
  const auto make = [&]<class Scale>(const ScaledGraph<Scale>& scaled) {
    own = std::make_unique<WorkerOn<Scale>>(*this, scaled);
  };
  if (!own) std::visit(make, walk_.value());
  const WindowRung& size = run_.tuning<CutsetTuning>().window_rungs[rung];
  const int value = pin_value(pins_[v]);
  // The term is ln(1 + the odds against the pin).
  return softplus(
      Interval{-own->most_log_odds(v, value, size), own->most_log_odds(v, -value, size)});
}

}  // namespace spinbound
