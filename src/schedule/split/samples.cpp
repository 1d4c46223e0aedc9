// A sample draws each part given its case: first those that hang on none, and then the others.
//
// Where there are cases, that is only a proposal, since their weights are known only to lie in
// intervals. The truth is the proposal times exp(the sum over the parts of L - U), up to a
// constant, where L is the ln Z of the part's case and U is the number that stood for it. So
// rejection makes the sample exact. Its uniform number nearly always lies outside the interval of
// the chance of acceptance. If not, those ln Z are solved again, ever more closely, until it does.
#include <map>
#include <mutex>
#include <numeric>

#include "base/numeric/functions.hpp"
#include "schedule/split/split.hpp"
#include "schedule/tuning.hpp"

namespace spinbound {
namespace {

// Rejection that accepts with a chance of at least exp(-kMostShortfall) multiplies a distance by
// under 1 + 1/16. The four sources of rounding in the parts then add up to under 2.2 allowances,
// and a tie in the acceptance to under 0.2. With one allowance for the whole model, that leaves a
// half for the choice of a case, and for a sixteenth of the 2^-39 that each spin has on top.
constexpr double kMostShortfall = 0.05;
constexpr double kShareOfParts = 0.5;
constexpr double kShareOfTie = 0.25;

/// Samples rest on the weights, so no tree there may fill up sooner on more threads.
constexpr int kWeightMemoryShares = 64;
/// Each further solve of a weight aims this many times closer.
constexpr double kSharpening = 16;

class SampleSplit : public Split,
                    public GraphSampler,
                    public std::enable_shared_from_this<SampleSplit> {
 public:
  SampleSplit(SampleTargets& targets, SplitRequest request)
      : Split(targets, std::move(request)),
        targets_(targets),
        allowance_(targets.fidelity().allowance),
        scratch_(run_.threads()) {}

  Ending draw(Draw draw, std::span<std::int8_t> state, int worker) override {
    std::vector<std::size_t> cases(parts_.size());
    for (std::uint64_t attempt = 0;; ++attempt) {
      RandomStream random(draw, Purpose::kParts, attempt);
      const Ending ending = propose(random, draw, cases, state, scratch_.get(worker), worker);
      if (ending != Ending::kReached || ceilings_.empty()) return ending;
      const std::optional<bool> is_accepted = accepts(random.uniform(), cases);
      if (!is_accepted) return run_.stopped() ? Ending::kStopped : Ending::kRounding;
      if (*is_accepted) return Ending::kReached;
    }
  }

  /// Until it has a sampler, rounding may yet refuse what a sampler of the whole would not.
  [[nodiscard]] bool makes_rivals_idle() const override {
    return is_offered_ && Split::makes_rivals_idle();
  }

 private:
  [[nodiscard]] double weights_goal() const override {
    return run_.tuning<SchedulerTuning>().weight_width;
  }
  [[nodiscard]] bool bears_loose_weights() const override { return false; }

  void pose(std::uint32_t part, std::size_t which, Problem problem) override {
    const Part& own = parts_[part];
    if (!own.boundary.empty()) {
      pose_log_z(part, problem);
      Task& weight = *sites_[part].weights.back();
      weight.problem = problem;
      weight.run.set_memory_shares(kWeightMemoryShares);
    }
    // Half of the allowance goes by size, and half equally.
    const double size =
        sites_[part].extent / (graph_.extent() + static_cast<double>(parts_.size()));
    Fidelity fidelity = targets_.fidelity();
    fidelity.allowance *= kShareOfParts * (size + 1 / static_cast<double>(parts_.size())) / 2;
    add_task(sites_[part].answers, part, {})
        .pose<SampleTargets>(std::move(problem), own.pins_in(which), fidelity);
  }

  double merge() override {
    if (!are_weights_met()) return kInfinity;
    double work = graph_.size();
    for (const Site& site : sites_) {
      double most = 0;
      for (const auto& task : site.answers) {
        const SampleTargets& sampler = task->as<SampleTargets>();
        most = std::max(most, sampler.is_too_coarse() ? kInfinity : sampler.work_per_draw());
      }
      work += most;
    }
    is_offered_ = work < kInfinity && prepare_rejection();
    if (is_offered_) targets_.offer(shared_from_this(), work);
    return kInfinity;
  }

  /// The U of a case. Its weight is closed, so that never changes.
  [[nodiscard]] double stand_in(std::uint32_t part, std::size_t which) const {
    if (parts_[part].hangs()) return which == 1 ? sites_[part].field : -sites_[part].field;
    return sites_[part].weights[which]->weight[kCertain].middle();
  }

  /// Returns false if the weights are too loose.
  bool prepare_rejection() {
    if (parts_.front().boundary.empty()) return true;
    ceilings_.assign(parts_.size(), 0);
    double shortfall = 0;
    for (std::uint32_t part = 0; part < parts_.size(); ++part) {
      if (parts_[part].boundary.empty()) continue;
      const auto excess = [&](std::size_t which) {
        return sites_[part].weights[which]->weight[kCertain] -
               Interval::exactly(stand_in(part, which));
      };
      Interval any = excess(0);
      for (std::size_t which = 1; which < parts_[part].cases(); ++which)
        any = hull(any, excess(which));
      ceilings_[part] = any.hi;
      shortfall += any.width();
    }

    const auto root = static_cast<std::uint32_t>(parts_.size() - 1);
    totals_.resize(sites_[root].weights.size());
    for (std::size_t which = 0; which < totals_.size(); ++which)
      totals_[which] = stand_in(root, which);
    const double top = totals_.empty() ? 0 : std::ranges::max(totals_);
    for (double& weight : totals_) weight = std::exp(weight - top);
    std::partial_sum(totals_.begin(), totals_.end(), totals_.begin());
    return shortfall <= kMostShortfall && graph_.size() * 0x1p-43 + 0x1p-42 <= allowance_ / 2;
  }

  Ending propose(RandomStream& random, Draw draw, std::span<std::size_t> cases,
                 std::span<std::int8_t> state, State& own, int worker) {
    for (std::size_t part = parts_.size(); part-- > 0;) {
      const Part& spins = parts_[part];
      if (spins.hangs()) {
        cases[part] = state[spins.boundary[0]] > 0 ? 1 : 0;
      } else if (!spins.boundary.empty()) {
        const double number = random.uniform() * totals_.back();
        cases[part] =
            std::upper_bound(totals_.begin(), totals_.end() - 1, number) - totals_.begin();
      }
      SampleTargets& sampler = sites_[part].answers[cases[part]]->as<SampleTargets>();
      if (!sampler.is_done()) return run_.stopped() ? Ending::kStopped : Ending::kRounding;
      own.resize(spins.spins.size());
      const Ending ending = sampler.draw({random.bits(), draw.index, draw.pilot}, own, worker);
      if (ending != Ending::kReached) return ending;
      for (std::size_t i = 0; i < own.size(); ++i) state[spins.spins[i]] = own[i];
    }
    return Ending::kReached;
  }

  /// Nothing if the weights cannot be brought close enough to tell.
  std::optional<bool> accepts(double number, std::span<const std::size_t> cases) {
    double last_width = kInfinity;
    for (std::size_t level = 0;; ++level) {
      Sum log_chance;
      for (std::uint32_t part = 0; part < parts_.size(); ++part) {
        if (parts_[part].boundary.empty()) continue;
        log_chance.add(weight_at(level, *sites_[part].weights[cases[part]]));
        log_chance.add(-stand_in(part, cases[part]));
        log_chance.add(-ceilings_[part]);
      }
      const Interval chance = exp(log_chance.bounds());
      if (chance.clamp(number) != number || chance.width() <= kShareOfTie * allowance_) {
        return number < chance.middle();
      }
      if (chance.width() > last_width / 2) return std::nullopt;
      last_width = chance.width();
    }
  }

  /// After so many further solves. Calls may overlap.
  Interval weight_at(std::size_t level, const Task& task) {
    const double negligible = kShareOfTie * allowance_ / 8 / static_cast<double>(parts_.size());
    if (level == 0 || task.weight[kCertain].width() <= negligible) return task.weight[kCertain];
    const std::scoped_lock lock(mutex_);
    std::vector<Interval>& known =
        sharpened_.try_emplace(&task, 1, task.weight[kCertain]).first->second;
    while (known.size() <= level && known.back().width() > negligible) {
      Run run(run_, {.method = run_.method()});
      run.set_max_memory(rounds_.bytes_free());
      LogZTargets targets(task.problem, known.back().width() / kSharpening / 2, run);
      scheduler_.hold_contest(&targets)->solve();
      known.push_back(intersect_proofs(known.back(), targets.bounds()));
    }
    return known[std::min(level, known.size() - 1)];
  }

  SampleTargets& targets_;
  double allowance_;          // Of the targets.
  bool is_offered_ = false;   // Whether every case has a sampler, and the targets know.
  PerWorker<State> scratch_;  // The sample of one part.

  // prepare_rejection() sets these together. They are empty if no part has cases.
  std::vector<double> ceilings_;  // For each part: at least L - U, in any case.
  std::vector<double> totals_;    // Of exp(U), up to each case of a part that hangs on none.

  std::mutex mutex_;                                        // Guards the next.
  std::map<const Task*, std::vector<Interval>> sharpened_;  // A weight after each further solve.
};

}  // namespace

std::shared_ptr<Split> make_split(SampleTargets& targets, SplitRequest request) {
  return std::make_shared<SampleSplit>(targets, std::move(request));
}

}  // namespace spinbound
