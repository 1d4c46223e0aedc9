#include "model/labels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "base/runtime/words.hpp"
#include "spinbound/error.hpp"

namespace spinbound {

std::optional<std::uint32_t> label_number(std::string_view label) {
  if (label.empty() || label.size() > 9 || (label[0] == '0' && label.size() > 1)) return {};
  std::uint32_t number = 0;
  for (const char c : label) {
    if (c < '0' || c > '9') return {};
    number = 10 * number + (c - '0');
  }
  return number;
}

Spin Labels::intern(std::string_view label) {
  const auto number = label_number(label);
  return number ? intern(*number) : intern_text(label);
}

std::optional<Spin> Labels::find(std::string_view label) const {
  if (const auto number = label_number(label)) {
    if (*number < counted_) return number;
    if (*number < by_number_.size() && by_number_[*number] != kNoSpin) return by_number_[*number];
  }
  const Spin spin = hashed_ == 0 ? kNoSpin : slots_[slot_of(label)];
  return spin == kNoSpin ? std::nullopt : std::optional(spin);
}

std::string Labels::operator[](Spin spin) const {
  return spin < counted_ ? std::to_string(spin) : std::string(text_of(spin));
}

Spin Labels::intern_rare_number(std::uint32_t number) {
  const fmt::format_int digits(number);
  const std::string_view label(digits.data(), digits.size());
  const bool dense_enough = number / 16 <= size() + (1U << 17);
  if (!dense_enough) return intern_text(label);
  if (number >= by_number_.size()) by_number_.resize(number + 1, kNoSpin);
  const Spin known = hashed_ == 0 ? kNoSpin : slots_[slot_of(label)];
  return by_number_[number] = known != kNoSpin ? known : append(label);
}

Spin Labels::intern_text(std::string_view label) {
  if (2 * hashed_ >= slots_.size()) {
    const std::vector<Spin> old = std::move(slots_);
    slots_.assign(std::max<std::size_t>(16, 2 * old.size()), kNoSpin);
    for (const Spin spin : old) {
      if (spin != kNoSpin) slots_[slot_of(text_of(spin))] = spin;
    }
  }
  Spin& slot = slots_[slot_of(label)];
  if (slot == kNoSpin) {
    slot = append(label);
    ++hashed_;
  }
  return slot;
}

Spin Labels::append(std::string_view label) {
  if (size() >= kMaxSpins) throw InputError(fmt::format("more than {} spins", kMaxSpins));
  text_ += label;
  ends_.push_back(text_.size());
  return size() - 1;
}

std::string_view Labels::text_of(Spin spin) const {
  const std::size_t index = spin - counted_;
  const std::size_t begin = index == 0 ? 0 : ends_[index - 1];
  return std::string_view(text_).substr(begin, ends_[index] - begin);
}

std::size_t Labels::slot_of(std::string_view label) const {
  const std::size_t mask = slots_.size() - 1;
  std::size_t slot = std::hash<std::string_view>{}(label)&mask;
  while (slots_[slot] != kNoSpin && text_of(slots_[slot]) != label) slot = (slot + 1) & mask;
  return slot;
}

std::optional<std::vector<Spin>> spins_by_number(const Labels& labels) {
  std::vector<std::int64_t> numbers(labels.size());
  for (Spin v = 0; v < labels.size(); ++v) {
    const auto number = whole_value(labels[v]);
    if (!number) return {};
    numbers[v] = *number;
  }
  std::vector<Spin> order(labels.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Spin v) { return numbers[v]; });
  return order;
}

}  // namespace spinbound
