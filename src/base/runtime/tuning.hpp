// Settings on which no proof rests. Each method or engine has a small struct of them, in its own
// tuning.hpp, which tests shrink until a model of 14 spins takes the paths of a large one.
#pragma once

#include <any>
#include <map>
#include <typeindex>

namespace spinbound {

/// The structs of settings that differ from their defaults.
class Tuning {
 public:
  /// The reference lasts as long as this object.
  template <class Settings>
  Settings& change() {
    return std::any_cast<Settings&>(
        changed_.try_emplace(typeid(Settings), Settings()).first->second);
  }

  template <class Settings>
  [[nodiscard]] const Settings& get() const {
    static constexpr Settings kDefault{};
    const auto found = changed_.find(typeid(Settings));
    return found == changed_.end() ? kDefault : std::any_cast<const Settings&>(found->second);
  }

 private:
  std::map<std::type_index, std::any> changed_;
};

}  // namespace spinbound
