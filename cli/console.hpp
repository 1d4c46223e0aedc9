// Everything that goes to standard error: messages always, and progress on a terminal.
#pragma once

#include <string_view>

#include "spinbound/options.hpp"

namespace spinbound::cli {

/// Prints "spinbound: message".
void print_message(std::string_view message);

/// Whether standard error is a terminal that can redraw a line.
bool on_terminal();

/// One line that is redrawn in place, and erased at the end.
class ProgressBar {
 public:
  ProgressBar() = default;
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { erase(); }

  void draw(const Progress& progress);
  void erase();

 private:
  bool drawn_ = false;
};

}  // namespace spinbound::cli
