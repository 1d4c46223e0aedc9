#include "model/labels.hpp"

#include <fmt/format.h>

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
  if (const auto number = label_number(label); number && *number < counted_) return number;
  const Spin spin = slots_.empty() ? kNoSpin : slots_[slot_of(label)];
  return spin == kNoSpin ? std::nullopt : std::optional(spin);
}

std::string Labels::operator[](Spin spin) const {
  return spin < counted_ ? std::to_string(spin) : std::string(text_of(spin));
}

Spin Labels::intern_rare_number(std::uint32_t number) {
  const Spin spin = intern_text(std::to_string(number));
  const bool dense_enough = number / 8 <= size() + 1024;
  if (dense_enough && number >= by_number_.size()) by_number_.resize(number + 1, kNoSpin);
  if (number < by_number_.size()) by_number_[number] = spin;
  return spin;
}

Spin Labels::intern_text(std::string_view label) {
  if (2 * ends_.size() >= slots_.size()) {
    slots_.assign(std::max<std::size_t>(16, 2 * slots_.size()), kNoSpin);
    for (Spin spin = counted_; spin < size(); ++spin) slots_[slot_of(text_of(spin))] = spin;
  }
  Spin& slot = slots_[slot_of(label)];
  if (slot == kNoSpin) {
    if (size() >= kMaxSpins) throw InputError(fmt::format("more than {} spins", kMaxSpins));
    slot = size();
    text_ += label;
    ends_.push_back(text_.size());
  }
  return slot;
}

std::string_view Labels::text_of(Spin spin) const {
  const std::size_t index = spin - counted_;
  const std::size_t begin = index == 0 ? 0 : ends_[index - 1];
  return std::string_view(text_).substr(begin, ends_[index] - begin);
}

std::size_t Labels::slot_of(std::string_view label) const {
  const std::size_t mask = slots_.size() - 1;
  std::size_t slot = std::hash<std::string_view>{}(label) & mask;
  while (slots_[slot] != kNoSpin && text_of(slots_[slot]) != label) slot = (slot + 1) & mask;
  return slot;
}

}  // namespace spinbound
