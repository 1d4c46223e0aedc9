#include "targets/targets.hpp"

namespace spinbound {

void Targets::note_gain() {
  ++gains_;
  if (!std::isfinite(width()) || goal() <= 0) return;
  first_width_ = std::max(first_width_, width());
  run_.show_progress(first_width_ / 2, width() / 2, goal() / 2);
}

}  // namespace spinbound
