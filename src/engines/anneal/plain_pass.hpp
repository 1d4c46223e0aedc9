// A pass as it is defined, one replica at a time, for processors that have no vectors.
#pragma once

#include "engines/anneal/kernel.hpp"

namespace spinbound {

/// It makes the flips of take_pass(), and sums nothing out.
void take_plain_pass(const PassRequest& request, Replicas& replicas, Noise& noise);

}  // namespace spinbound
