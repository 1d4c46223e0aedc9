// A pilot shows that the precision is enough for most samples. The rest raise it for themselves.
#include "engines/pfaffian/sampler.hpp"
#include "methods/pfaffian/method.hpp"
#include "methods/pfaffian/pfaffian_solver.hpp"

namespace spinbound {
namespace {

/// The work of a sample, in sums.
constexpr double kSampleSums = 4;

class SamplePfaffian : public PfaffianSolver {
 public:
  explicit SamplePfaffian(SampleTargets& targets)
      : PfaffianSolver(targets, WallSum::Keeps::kPatches), targets_(targets) {}

  [[nodiscard]] Forecasts forecast() const override {
    const double least = surface_ ? kSampleSums * sum_work() : 6000 * targets_.graph().extent();
    return targets_.work_per_draw() <= 2 * least ? Forecasts() : PfaffianSolver::forecast();
  }

 private:
  [[nodiscard]] double accuracy() const override { return 1e-3 / surface_->graph().edge_count(); }
  [[nodiscard]] double sums_in_step() const override { return 1 + kSampleSums; }
  [[nodiscard]] double bytes() const override { return targets_.bytes_left(); }

  void use(std::unique_ptr<const WallSum> sum) override {
    if (sum->precision_width() > accuracy()) return fall_short(sum->precision_width());
    WallDrawer drawer(*sum);
    const double start = run_.work();
    State pilot(targets_.graph().size());
    if (!drawer.draw({{0, 0, true}, Purpose::kWalls}, pilot)) return fall_short(kInfinity);
    auto sampler = std::make_shared<WallSampler>(surface_, std::move(sum), std::move(drawer),
                                                 targets_.next_stream());
    if (!targets_.can_bear(sampler->distance())) return end(Ending::kRounding);
    targets_.offer(std::move(sampler), run_.work() - start, WallSum::bytes(*surface_, request()));
    end(Ending::kLoose);
  }

  SampleTargets& targets_;
};

}  // namespace

std::unique_ptr<Solver> pfaffian_samples(SampleTargets& targets, Scheduler& /*scheduler*/) {
  return make_pfaffian<SamplePfaffian>(targets);
}

}  // namespace spinbound
