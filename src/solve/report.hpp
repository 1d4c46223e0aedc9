// Tells the user how a run ended and, if it fell short, what would help.
#pragma once

#include "runtime/run.hpp"
#include "spinbound/inference.hpp"

namespace spinbound {

/// The names of the engines that took part, in order of first use.
class EngineList {
 public:
  void add(std::string_view name);
  [[nodiscard]] std::string text() const { return text_.empty() ? "eliminate" : text_; }
  void mark_probabilistic() { probabilistic_ = true; }
  [[nodiscard]] bool probabilistic() const { return probabilistic_; }

 private:
  bool probabilistic_ = false;
  std::string text_;
};

/// Throws InputError unless the run's method is one of those that can compute `what`.
void require_method(const Run& run, std::string_view what, std::initializer_list<Method> able);

/// `half_width` is that of the widest result.
Report make_report(Ending ending, double half_width, double eps, const EngineList& engines,
                   const Run& run);

/// For a result that asks for no accuracy.
Report report_unless_stopped(std::string method, const Run& run);

/// Shows `half_width` on the progress bar, as a share of the way from `start` to `eps`.
void show_progress(double start, double half_width, double eps, Run& run);

}  // namespace spinbound
