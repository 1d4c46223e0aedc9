#include "solve/report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "runtime/methods.hpp"
#include "spinbound/error.hpp"

namespace spinbound {
namespace {

std::string advice_for(Ending ending, const Run& run) {
  const Method method = run.options().method;
  if (run.stopped()) {
    if (run.cancelled()) return "interrupted";
    return fmt::format("the time limit of {:g} s came first; raise it, or ask for a larger eps{}",
                       run.options().time_limit,
                       method == Method::automatic ? "" : ", or use method auto");
  }
  if (ending != Ending::kOutOfMemory) {
    return "the rest is rounding error, which double precision cannot narrow for numbers of this "
           "size; ask for a larger eps" +
           std::string(method == Method::walk
                           ? ". Or it lies deeper than a walk may go, and method auto would help"
                           : "");
  }
  const double megabytes = static_cast<double>(run.max_memory()) / (1 << 20);
  if (method == Method::eliminate) {
    return fmt::format(
        "the model is too wide to eliminate within the memory limit of {:.4g} MB; use method auto, "
        "or raise the limit",
        megabytes);
  }
  return fmt::format(
      "the walk trees filled the memory limit of {:.4g} MB; raise it, or ask for a larger eps",
      megabytes);
}

}  // namespace

void EngineList::add(std::string_view name) {
  if (text_.find(name) != std::string::npos) return;
  if (!text_.empty()) text_ += '+';
  text_ += name;
}

void require_method(const Run& run, std::string_view what, std::initializer_list<Method> able) {
  if (run.options().depth && run.options().method != Method::weitz) {
    throw InputError("a depth applies only to method weitz");
  }
  if (std::find(able.begin(), able.end(), run.options().method) != able.end()) return;
  std::vector<std::string_view> names;
  for (const Method method : able) names.push_back(name_of(method));
  throw InputError(fmt::format("method {} does not give {}; use one of {}",
                               name_of(run.options().method), what, fmt::join(names, ", ")));
}

Report make_report(Ending ending, double half_width, double eps, const EngineList& engines,
                   const Run& run) {
  Report report{.reached = half_width <= eps, .method = engines.text(), .seconds = run.seconds()};
  if (engines.probabilistic()) report.confidence = run.confidence();
  if (!report.reached) report.advice = advice_for(ending, run);
  return report;
}

Report report_unless_stopped(std::string method, const Run& run) {
  Report report{.reached = !run.stopped() && !run.cancelled(),
                .method = std::move(method),
                .seconds = run.seconds()};
  if (!report.reached)
    report.advice = run.cancelled() ? "interrupted" : "the time limit came first";
  return report;
}

void show_progress(double start, double half_width, double eps, Run& run) {
  const double way = std::log(start / eps);
  run.set_progress(half_width, way > 0 && half_width > 0 ? std::log(start / half_width) / way : 1);
}

}  // namespace spinbound
