// A pass as it is defined, one replica at a time: for the flips that the kernel cannot screen, and
// for processors that have no vectors.
#pragma once

#include "engines/anneal/kernel.hpp"

namespace spinbound {

/// Whether a flip that costs so much is taken. Its uniform number begins with `cell`, which is that
/// entry of the noise's last fill.
bool is_taken(double cost, Rule rule, std::uint16_t cell, const Noise& noise, std::size_t entry);

/// It makes the flips of take_pass(), and sums nothing out.
void take_plain_pass(const PassRequest& request, Replicas& replicas, Noise& noise);

}  // namespace spinbound
