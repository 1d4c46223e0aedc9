// Writes the native format, so that reading it gives the same spins in the same order, and the same
// doubles. The format has no place for the rounding errors that a model may have recorded.
#pragma once

#include <functional>
#include <string_view>

#include "spinbound/model.hpp"

namespace spinbound {

/// Hands the text to `write` in pieces of whole lines. If a label is not one printable word, it
/// throws InputError before the first piece.
void write_ising(const Model& model, const std::function<void(std::string_view)>& write);

}  // namespace spinbound
