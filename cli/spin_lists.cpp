#include "spin_lists.hpp"

#include <fmt/core.h>

#include <optional>

#include "base/runtime/words.hpp"
#include "model/model_data.hpp"
#include "spinbound/error.hpp"

namespace spinbound::cli {
namespace {

std::vector<std::string> split_at_commas(const std::string& list) {
  std::vector<std::string> items;
  for (std::size_t begin = 0; begin <= list.size(); begin += items.back().size() + 1) {
    items.push_back(list.substr(begin, list.find(',', begin) - begin));
  }
  return items;
}

std::optional<std::pair<std::string, std::string>> as_pair(const std::string& text,
                                                           const Model& model) {
  for (auto colon = text.find(':'); colon != std::string::npos; colon = text.find(':', colon + 1)) {
    std::pair pair(text.substr(0, colon), text.substr(colon + 1));
    if (model.find(pair.first) && model.find(pair.second)) return pair;
  }
  return std::nullopt;
}

}  // namespace

std::vector<std::string> spins_in(const std::vector<std::string>& lists, const Model& model,
                                  std::string_view option) {
  std::vector<std::string> labels;
  for (const std::string& list : lists) {
    for (std::string& label : model.find(list) ? std::vector{list} : split_at_commas(list)) {
      try {
        (void)data_of(model).existing_spin(label);
      } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {}", option, error.what()));
      }
      labels.push_back(std::move(label));
    }
  }
  return labels;
}

std::vector<std::pair<std::string, std::string>> pairs_in(const std::string& list,
                                                          const Model& model) {
  if (const auto whole = as_pair(list, model)) return {*whole};
  std::vector<std::pair<std::string, std::string>> pairs;
  for (const std::string& item : split_at_commas(list)) {
    const auto pair = as_pair(item, model);
    if (!pair) {
      throw InputError("--pairs: expected 'edges', or two spins of the model as a:b, not " +
                       shown(item));
    }
    pairs.push_back(*pair);
  }
  return pairs;
}

}  // namespace spinbound::cli
