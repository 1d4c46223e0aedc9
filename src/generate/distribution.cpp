#include "generate/distribution.hpp"

#include <cmath>

#include "base/numeric/random.hpp"
#include "base/runtime/words.hpp"
#include "generate/portable_log.hpp"
#include "generate/recipe_words.hpp"
#include "model/model_data.hpp"
#include "spinbound/error.hpp"

namespace spinbound {
namespace {

double parse_constant(std::string_view word) {
  constexpr std::string_view kNumberStarts = "0123456789+-.\u2212";
  if (word.empty() || kNumberStarts.find(word[0]) == std::string_view::npos) {
    throw InputError("expected a number, gaussian:SD, uniform:H, bimodal:H or three-valued:H");
  }
  const double value = parse_number(word);
  if (!std::isfinite(value)) throw InputError("expected a finite number");
  return value;
}

/// A standard draw is below 13, so nothing overflows.
double parse_scale(std::string_view word) {
  const double scale = parse_number(word);
  if (scale >= 0 && scale <= 1e300) return scale;
  throw InputError("the width must be from 0 to 1e300, not " + shown(word));
}

double parse_chance(std::string_view word) {
  const double probability = parse_number(word);
  if (probability >= 0 && probability <= 1) return probability;
  throw InputError("the probability must be from 0 to 1, not " + shown(word));
}

/// Removes a last argument "mean=M". It is named because "gaussian:0:5" and "uniform:0:1" would
/// mean different things to different people.
double take_mean(RecipeWords& words) {
  constexpr std::string_view kPrefix = "mean=";
  if (words.arguments.empty() || !words.arguments.back().starts_with(kPrefix)) return 0;
  const std::string_view word = words.arguments.back().substr(kPrefix.size());
  words.arguments.pop_back();
  const double mean = parse_number(word);
  if (std::abs(mean) <= 1e300) return mean;
  throw InputError("the mean must be from -1e300 to 1e300, not " + shown(word));
}

/// Exactly symmetric in (-1, 1), and never 0.
double draw_symmetric(RandomStream& random) { return (2 * random.uniform() - 1) + 0x1p-53; }

/// Marsaglia's polar method, which needs no sine.
double draw_normal(RandomStream& random) {
  while (true) {
    const double x = draw_symmetric(random);
    const double y = draw_symmetric(random);
    const double square = x * x + y * y;
    if (square < 1) return x * std::sqrt(-2 * portable_log(square) / square);
  }
}

}  // namespace

Distribution Distribution::parse(std::string_view text) {
  RecipeWords words(text);
  Distribution result;
  if (words.is({"gaussian", "normal", "gauss"})) {
    result.shape_ = Shape::gaussian;
    result.mean_ = take_mean(words);
    words.expect(1, 1, "gaussian:SD or gaussian:SD:mean=M");
  } else if (words.is({"uniform"})) {
    result.shape_ = Shape::uniform;
    result.mean_ = take_mean(words);
    words.expect(1, 1, "uniform:H, for -H to H, or uniform:H:mean=M");
  } else if (words.is({"bimodal", "pm"})) {
    result.shape_ = Shape::bimodal;
    result.probability_ = 0.5;
    words.expect(1, 2, "bimodal:H or bimodal:H:P, where P is the probability of +H");
  } else if (words.is({"three-valued", "trimodal"})) {
    result.shape_ = Shape::three_valued;
    result.probability_ = 1.0 / 3;
    words.expect(1, 2, "three-valued:H or three-valued:H:P0, where P0 is the probability of 0");
  } else {
    result.mean_ = parse_constant(text);
    return result;
  }
  result.scale_ = parse_scale(words.arguments[0]);
  if (words.arguments.size() == 2) result.probability_ = parse_chance(words.arguments[1]);
  return result;
}

bool Distribution::is_random() const {
  const bool certain = probability_ == 1 || (shape_ == Shape::bimodal && probability_ == 0);
  return scale_ != 0 && !certain;
}

double Distribution::draw(RandomStream& random) const {
  return mean_ + scale_ * draw_standard(random);
}

double Distribution::draw_standard(RandomStream& random) const {
  switch (shape_) {
    case Shape::constant:
      break;
    case Shape::gaussian:
      return draw_normal(random);
    case Shape::uniform:
      return draw_symmetric(random);
    case Shape::bimodal:
      return random.uniform() < probability_ ? 1 : -1;
    case Shape::three_valued: {
      // The sign is drawn apart, so that another probability of 0 flips no signs.
      const double sign = random.uniform() < 0.5 ? 1 : -1;
      return random.uniform() < probability_ ? 0 : sign;
    }
  }
  return 0;
}

void draw_couplings(const Distribution& distribution, std::uint64_t seed, ModelData& model) {
  RandomStream random({seed, 0}, Purpose::kCouplings);
  for (Edge& edge : model.edges) edge.coupling = distribution.draw(random);
}

void draw_fields(const Distribution& distribution, std::uint64_t seed, ModelData& model) {
  RandomStream random({seed, 0}, Purpose::kFields);
  for (Spin v = 0; v < model.size(); ++v) model.add_field(v, distribution.draw(random));
}

}  // namespace spinbound
