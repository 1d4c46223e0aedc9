// A label comes from someone's file, and must stay plain text wherever we write it.
#pragma once

#include <string>
#include <string_view>

namespace spinbound {

/// Quoted where needed. What a spreadsheet would run as a formula gets an apostrophe in front.
void append_csv_label(std::string& out, std::string_view label);

void append_json_string(std::string& out, std::string_view text);

/// With the characters that a terminal would obey spelled out, as \x1b.
std::string for_terminal(std::string_view label);

}  // namespace spinbound
