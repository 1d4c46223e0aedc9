#include "engines/sweep/product.hpp"

#include "base/numeric/functions.hpp"

namespace spinbound {
namespace {

/// Of one block and part of a position, in a pass of Gram matrices.
constexpr double kGramPartWork = 750;
/// Of one entry of its matrix.
constexpr double kGramEntryWork = 1.5;
/// Of that entry, for each state of the bond.
constexpr double kGramProductWork = 0.04;

/// Between the log weights of one position. Within it, no weight underflows even when rescaled.
constexpr double kWidestSpread = 640;

/// The channels of one value of a spin that was just read, with the parts run into the rows.
template <class Number>
BasicView<Number> half_of(BasicView<Number> channels, std::uint32_t kept_bits,
                          std::uint32_t value) {
  assert(channels.stride == channels.rows);
  const long rows = channels.rows << kept_bits;
  return {channels.data + value * rows, rows, channels.columns >> (kept_bits + 1), 2 * rows};
}

}  // namespace

bool Product::start(std::uint32_t from, std::uint32_t to, double beta, const Message& old,
                    LayerTable new_gauge) {
  assert(old.chain.size() == layers_[from].sites.size() && new_gauge.size() == layers_[to].entries);
  if (!transfer_.plan(layers_, from, to)) return false;
  from_ = from;
  to_ = to;
  beta_ = beta;
  old_ = &old;
  old_terms_ = layers_.terms(from, beta);
  gauge = std::move(new_gauge);

  cuts_.assign(1, {1, 1, 1, 0});
  for (const Position& position : transfer_.positions()) {
    const Cut& last = cuts_.back();
    cuts_.push_back({position.next_blocks(), position.next_parts(),
                     position.writes ? last.bond : old.chain[position.site].right_bond(),
                     last.first_weight + 2 * last.blocks * last.parts});
    if (channels(cuts_.size() - 1) > kMaxChannels) return false;
  }
  weights_.resize(cuts_.back().first_weight);
  return true;
}

bool Product::weigh(std::size_t p) {
  const Position& position = (*this)[p];
  const Graph& graph = layers_.graph();
  Cut& cut = cuts_[p];
  const std::span<double> weights(&weights_[cut.first_weight], 2 * cut.blocks * cut.parts);
  double* next = weights.data();
  double largest_gauge = 0;
  for (std::uint32_t block = 0; block < cut.blocks; ++block) {
    for (const std::uint32_t value : {0, 1}) {
      for (std::uint32_t part = 0; part < cut.parts; ++part) {
        double across = 0;
        for (const CarriedEdge& edge : transfer_.edges(position)) {
          if (edge.to_written == position.writes) continue;
          across += graph.coupling[edge.arc] * sign_of(edge.to_written ? block : part, edge.bit);
        }
        const std::uint32_t i = entry(p, position.writes ? block : part, value);
        const double own = position.writes ? gauge[i] : old_terms_[i] - old_->gauge[i];
        *next++ = beta_ * across * sign_of(value) + own;
        largest_gauge =
            std::max(largest_gauge, std::abs((position.writes ? gauge : old_->gauge)[i]));
      }
    }
  }
  const auto [least, most] = std::ranges::minmax(weights);
  bool in_range = most - least <= kWidestSpread;
  for (double& weight : weights) {
    in_range &= std::isfinite(weight);
    weight = std::exp(weight - most);
  }
  cut.top = most;
  cut.exponent = 0;
  // A log weight is a sum of the spin's terms and one entry of a gauge, less another such sum.
  const Spin v = site(p).spin;
  cut.slack = kLibmError + gamma(graph.degree(v) + 8) * (beta_ * graph.strength(v) + largest_gauge);
  return in_range;
}

void Product::rescale(std::size_t p, int exponent) {
  const double factor = std::ldexp(1.0, exponent);
  for (std::size_t i = cuts_[p].first_weight; i < cuts_[p + 1].first_weight; ++i) {
    weights_[i] *= factor;
  }
  cuts_[p].exponent += exponent;
}

const double* Product::weights(const Branch& branch, std::uint32_t value) const {
  const Cut& cut = cuts_[branch.position];
  return &weights_[cut.first_weight + (2 * branch.block + value) * cut.parts];
}

void Product::merge_parts(const Branch& branch, std::uint32_t value, ConstView in, View out) const {
  const Carried& read = (*this)[branch.position].read;
  const double* weight = weights(branch, value);
  for (std::uint32_t part = 0; part < read.states(); ++part) {
    scale(out.every(read.kept_bits, extract_bits(part, read.kept)), weight[part],
          in.every(read.bits, part), (part & ~read.kept) == 0 ? Store::kAssign : Store::kAdd);
  }
}

void Product::push(const Branch& branch, ConstView in, View out, Scratch& scratch) const {
  const std::size_t p = branch.position;
  if (in.rows == 0) return;
  if ((*this)[p].writes) return merge_parts(branch, branch.value, in, out);
  const std::uint32_t kept = (*this)[p].read.kept_bits;
  const long bond = cuts_[p].bond;
  for (const std::uint32_t value : {0, 1}) {
    merge_parts(branch, value, in, scratch.merged.reshape(in.rows, bond << kept));
    multiply(half_of(out, kept, value), scratch.merged.reshape(in.rows << kept, bond),
             old_matrix(p, value, scratch));
  }
}

void Product::pull(const Branch& branch, ConstView in, View out, Scratch& scratch) const {
  pull_one(branch, in, out, Store::kAssign, scratch);
  if ((*this)[branch.position].writes) return;
  pull_one({branch.position, branch.block, 1, branch.next_block}, in, out, Store::kAdd, scratch);
}

void Product::pull_one(const Branch& branch, ConstView in, View out, Store store,
                       Scratch& scratch) const {
  const std::size_t p = branch.position;
  const Carried& read = (*this)[p].read;
  if (!(*this)[p].writes) {
    multiply(scratch.merged.reshape(in.rows << read.kept_bits, cuts_[p].bond),
             half_of(in, read.kept_bits, branch.value), old_matrix(p, branch.value, scratch),
             Form::kSecondTransposed);
    in = scratch.merged.reshape(in.rows, cuts_[p].bond << read.kept_bits);
  }
  const double* weight = weights(branch, branch.value);
  for (std::uint32_t part = 0; part < read.states(); ++part) {
    scale(out.every(read.bits, part), weight[part],
          in.every(read.kept_bits, extract_bits(part, read.kept)), store);
  }
}

void Product::list_channels(const Branch& branch, std::vector<long>& next,
                            std::vector<double>& weight) const {
  const Carried& read = (*this)[branch.position].read;
  const long count = channels(branch.position);
  next.resize(count);
  weight.resize(count);
  for (std::uint32_t part = 0; part < read.states(); ++part) {
    long target = static_cast<long>(extract_bits(part, read.kept));
    for (long r = part; r < count; r += read.states(), target += read.kept_states()) {
      next[r] = target;
      weight[r] = weights(branch, branch.value)[part];
    }
  }
}

Sum Product::log_scale() const {
  Sum total = old_->log_scale;
  double exponent = 0;
  for (const Cut& cut : cuts_) {
    total.add(cut.top);
    exponent += cut.exponent;
  }
  total.add(kLn2 * -exponent);
  return total;
}

double Product::slack() const {
  double total = 0;
  for (const Cut& cut : cuts_) total += cut.slack;
  return total;
}

Product::GramEntries Product::gram_entries() const {
  GramEntries entries;
  for (std::size_t p = 0; p <= size(); ++p) {
    const auto here = static_cast<double>(blocks(p) * channels(p) * channels(p));
    entries = {std::max(entries.widest_cut, here), entries.all_cuts + here};
  }
  return entries;
}

double Product::gram_work() const {
  double total = 0;
  for (const Cut& cut : cuts_) {
    const auto channels = static_cast<double>(cut.parts * cut.bond);
    const double per_entry = kGramEntryWork + kGramProductWork * static_cast<double>(cut.bond);
    total += cut.blocks * (channels * channels * per_entry + cut.parts * kGramPartWork);
  }
  return total;
}

}  // namespace spinbound
