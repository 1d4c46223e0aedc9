// The settings of the stages of pins, by which samples bound ln Z.
#pragma once

#include <cstdint>

namespace spinbound {

struct StageTuning {
  std::uint64_t pilots = 400;  ///< The samples that choose one stage.
  double rest_work = 3e7;      ///< No more spins are pinned once the rest is solved within this.
};

}  // namespace spinbound
