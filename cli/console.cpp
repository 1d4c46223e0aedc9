#include "console.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cmath>
#include <cstdio>
#include <cstdlib>

#include "base/numeric/decimal.hpp"

namespace spinbound::cli {
namespace {

constexpr double kSecondsBeforeBar = 0.25;
constexpr int kBarCells = 24;

/// A line that wraps cannot be redrawn.
std::size_t usable_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col - 1 : 79;
}

}  // namespace

void print_message(std::string_view message) {
  std::fprintf(stderr, "spinbound: %.*s\n", static_cast<int>(message.size()), message.data());
}

bool on_terminal() {
  const char* terminal = std::getenv("TERM");
  return isatty(STDERR_FILENO) != 0 &&
         (terminal == nullptr || std::string_view(terminal) != "dumb");
}

void ProgressBar::draw(const Progress& progress) {
  if (progress.seconds < kSecondsBeforeBar) return;
  const std::string done(progress.fraction > 0 ? std::lround(progress.fraction * kBarCells) : 0,
                         '#');
  const std::string width =
      std::isfinite(progress.half_width) ? "± " + format_radius(progress.half_width) + "  " : "";
  const std::string line = fmt::format("[{:.<{}}] {:5.1f} s  {}{}", done, kBarCells,
                                       progress.seconds, width, progress.stage);
  std::fputs(fmt::format("\r{:.{}}\033[K", line, usable_columns()).c_str(), stderr);
  drawn_ = true;
}

void ProgressBar::erase() {
  if (drawn_) std::fputs("\r\033[K", stderr);
  drawn_ = false;
}

}  // namespace spinbound::cli
