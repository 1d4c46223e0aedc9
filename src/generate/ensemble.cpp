#include "generate/ensemble.hpp"

#include <fmt/core.h>

#include "base/numeric/float_mode.hpp"
#include "base/numeric/random.hpp"
#include "base/runtime/words.hpp"
#include "spinbound/error.hpp"

namespace spinbound {
namespace {

template <class Part, class... Extra>
Part parse_part(std::string_view name, std::string_view text, Extra... extra) {
  try {
    return Part::parse(text, extra...);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{} {}: {}", name, shown(text), error.what()));
  }
}

}  // namespace

Ensemble::Ensemble(const Recipe& recipe)
    : graph_(parse_part<Blueprint>("graph", recipe.graph, recipe.periodic)),
      coupling_(parse_part<Distribution>("coupling", recipe.coupling)),
      field_(parse_part<Distribution>("field", recipe.field)) {}

bool Ensemble::is_random() const {
  return graph_.is_random || coupling_.is_random() || field_.is_random();
}

Model Ensemble::draw(std::uint64_t seed) const {
  Model model;
  ModelData& data = data_of(model);
  const auto spins = static_cast<Spin>(graph_.spins);
  data.field.reserve(spins);
  data.pinned.reserve(spins);
  for (Spin v = 0; v < spins; ++v) data.spin(v);

  data.edges.reserve(static_cast<std::size_t>(graph_.edges));
  RandomStream random({seed, 0}, Purpose::kGraph);
  graph_.connect(random, data.edges);
  draw_couplings(coupling_, seed, data);
  draw_fields(field_, seed, data);
  return model;
}

Model generate(const Recipe& recipe) {
  const FloatMode float_mode;
  return Ensemble(recipe).draw(recipe.seed);
}

}  // namespace spinbound
