// The readers. To add a format, give it a file, declare it here, and list it in formats.cpp.
#pragma once

#include <string>
#include <string_view>

#include "io/text_source.hpp"
#include "model/model_data.hpp"
#include "spinbound/io.hpp"

namespace spinbound {

// A reader fills an empty model. Its options have a positive `threads` and a callable `on_notice`.
// A `looks_like` function sees the first word of the file that is not in a '#' comment.

bool looks_like_ising(std::string_view first_word);
void read_ising(TextSource& source, const ReadOptions& options, ModelData& model);

bool looks_like_uai(std::string_view first_word);
void read_uai(TextSource& source, const ReadOptions& options, ModelData& model);

/// Pins the observed spins of a model that has been read.
void read_uai_evidence(TextSource& source, const ReadOptions& options, ModelData& model);

/// The values of ReadOptions::format, as "ising|uai".
std::string format_names();

}  // namespace spinbound
