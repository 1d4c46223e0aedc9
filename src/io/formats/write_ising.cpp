#include "io/formats/write_ising.hpp"

#include <fmt/compile.h>

#include <string>

#include "io/text/words.hpp"
#include "model/model_data.hpp"
#include "spinbound/error.hpp"

namespace spinbound {
namespace {

/// Refuses labels that could not be read back. Returns whether each is its spin's index.
bool check_ising_labels(const Labels& labels) {
  bool counted = true;
  for (Spin v = 0; v < labels.size(); ++v) {
    const std::string label = labels[v];
    if (label_number(label) == v) continue;
    counted = false;
    if (label.empty() || std::ranges::any_of(label, is_blank)) {
      throw InputError("an .ising file needs labels of one word, not " + shown(label));
    }
    check_label(label);
  }
  return counted;
}

class IsingLines {
 public:
  IsingLines(const Labels& labels, const std::function<void(std::string_view)>& write)
      : labels_(labels), counted_(check_ising_labels(labels)), write_(write) {}

  void add(std::string_view keyword, std::initializer_list<Spin> spins, double value) {
    constexpr std::size_t kPieceBytes = 1 << 16;
    text_.append(keyword);
    for (const Spin v : spins) add_label(v);
    add_last_number(value);
    if (text_.size() >= kPieceBytes) flush();
  }

  void flush() {
    write_({text_.data(), text_.size()});
    text_.clear();
  }

 private:
  void add_label(Spin v) {
    text_.push_back(' ');
    if (!counted_) return text_.append(labels_[v]);
    const fmt::format_int digits(v);
    text_.append(digits.data(), digits.data() + digits.size());
  }

  /// Couplings are often all alike, so the last number's text is kept.
  void add_last_number(double value) {
    if (value != number_) {
      number_ = value;
      number_size_ = fmt::format_to(number_text_, FMT_COMPILE(" {}\n"), value) - number_text_;
    }
    text_.append(number_text_, number_text_ + number_size_);
  }

  const Labels& labels_;
  bool counted_;
  const std::function<void(std::string_view)>& write_;
  fmt::memory_buffer text_;
  double number_ = kInfinity;
  char number_text_[32] = {};
  std::ptrdiff_t number_size_ = 0;
};

}  // namespace

void write_ising(const Model& model, const std::function<void(std::string_view)>& write) {
  const ModelData& data = data_of(model);
  IsingLines lines(data.labels, write);
  // Fields of 0 too: these lines fix the order of the spins.
  for (Spin v = 0; v < data.size(); ++v) lines.add("h", {v}, data.field[v]);
  for (const Edge& edge : data.edges) lines.add("J", {edge.u, edge.v}, edge.coupling);
  for (Spin v = 0; v < data.size(); ++v) {
    if (data.pinned[v] != 0) lines.add("pin", {v}, data.pinned[v]);
  }
  if (data.offset.value() != 0) lines.add("offset", {}, data.offset.value());
  lines.flush();
}

}  // namespace spinbound
