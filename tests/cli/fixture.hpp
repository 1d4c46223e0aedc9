// What the tests of every subcommand share.
#pragma once

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <sys/stat.h>

#include <chrono>
#include <cmath>
#include <nlohmann/json.hpp>
#include <random>
#include <thread>

#include "cli/process.hpp"

namespace spinbound {

using Json = nlohmann::json;
using testing::HasSubstr;
using testing::StartsWith;
using namespace std::chrono_literals;

inline std::string lattice_text(int side, double coupling, double deviation) {
  std::mt19937_64 random(1);
  std::normal_distribution<double> normal;
  std::string text;
  for (int v = 0; v < side * side; ++v)
    text += fmt::format("h {} {}\n", v, deviation * normal(random));
  for (int v = 0; v < side * side; ++v) {
    if ((v + 1) % side != 0) text += fmt::format("J {} {} {}\n", v, v + 1, coupling);
    if (v + side < side * side) text += fmt::format("J {} {} {}\n", v, v + side, coupling);
  }
  return text;
}

inline void expect_encloses(const Json& bounds, double value, double eps) {
  const double lower = bounds.at("lower");
  const double upper = bounds.at("upper");
  const double estimate = bounds.at("estimate");
  EXPECT_TRUE(lower <= value + 1e-14 && value - 1e-14 <= upper) << bounds << " and " << value;
  EXPECT_TRUE(lower <= estimate && estimate <= upper) << bounds;
  EXPECT_LE(upper - lower, 2 * eps);
}

class Command : public testing::Test {
 protected:
  Command() { folder_.write("pair.ising", "h a 0.5\nJ a b 1\n"); }

  static double pair_log_z(double beta) {
    return std::log(4 * std::cosh(beta / 2) * std::cosh(beta));
  }

  Finished run(const std::string& arguments) { return Process(folder_, arguments).wait(); }

  Json run_json(const std::string& arguments) {
    const Finished outcome = run(arguments + " --json");
    EXPECT_EQ(outcome.status, 0);
    EXPECT_EQ(outcome.err, "");
    return Json::parse(outcome.out);
  }

  /// No method finishes this one.
  void write_hard_model() { folder_.write("hard.ising", lattice_text(60, 0.5, 0.01)); }

  static void await_handler(const Process& process) {
    for (int i = 0; i < 2000 && !process.catches_interrupts(); ++i)
      std::this_thread::sleep_for(5ms);
  }

  static void expect_cut_short(const Finished& outcome) {
    EXPECT_EQ(outcome.status, 3);
    EXPECT_THAT(outcome.err, HasSubstr("wider than asked"));
    const Json result = Json::parse(outcome.out);
    EXPECT_EQ(result.at("reached"), false);
    EXPECT_LT(result.at("log_z").at("lower").get<double>(),
              result.at("log_z").at("upper").get<double>());
  }

  ScratchFolder folder_;
};

}  // namespace spinbound
