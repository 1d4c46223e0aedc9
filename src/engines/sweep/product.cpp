#include "engines/sweep/product.hpp"

#include "base/numeric/functions.hpp"
#include "engines/sweep/narrow.hpp"

namespace spinbound {
namespace {

/// Of one block and part of a position, in a pass of Gram matrices.
constexpr double kGramPartWork = 300;
/// Of one entry of its matrix.
constexpr double kGramEntryWork = 0.95;
/// Of that entry, for each state of the bond.
constexpr double kGramProductWork = 0.025;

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

/// Multiplies the channels of each of two parts by its weight.
void weigh_parts(const View& out, const double* weights, const ConstView& in) {
  for (long i = 0; i < in.rows; ++i) {
    for (long channel = 0; channel < in.columns; channel += 2) {
      out(i, channel) = weights[0] * in(i, channel);
      out(i, channel + 1) = weights[1] * in(i, channel + 1);
    }
  }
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
    const std::size_t p = cuts_.size() - 2;
    if (channels(p + 1) > kMaxChannels) return false;
    cuts_[p].is_narrow = position.read.bits == 1 && position.next_parts() == 2 &&
                         std::max(bond(p), bond(p + 1)) <= kNarrowBond;
  }
  weights_.resize(cuts_.back().first_weight);
  return true;
}

bool Product::weigh(std::size_t p) {
  const Position& position = (*this)[p];
  const Graph& graph = layers_.graph();
  Cut& cut = cuts_[p];
  if (cut.is_weighed && !position.writes) {
    rescale(p, -cut.exponent);
    return true;
  }
  const std::span<double> weights(&weights_[cut.first_weight], 2 * cut.blocks * cut.parts);
  // A log weight has a term from the states of the spin's own side, and one from those across.
  const auto parts = static_cast<std::uint32_t>(cut.parts);
  const std::uint32_t own_states = position.writes ? cut.blocks : parts;
  const std::uint32_t far_states = position.writes ? parts : cut.blocks;
  const std::size_t own_step = position.writes ? 2 * parts : 1;
  const std::size_t far_step = position.writes ? 1 : 2 * parts;
  across_.assign(far_states, 0);
  for (const CarriedEdge& edge : transfer_.edges(position)) {
    if (edge.to_written == position.writes) continue;
    for (std::uint32_t far = 0; far < far_states; ++far)
      across_[far] += graph.coupling[edge.arc] * sign_of(far, edge.bit);
  }
  const LayerTable& own_gauge = position.writes ? gauge : old_->gauge;
  double largest_gauge = 0;
  for (std::uint32_t state = 0; state < own_states; ++state) {
    const std::uint32_t first = entry(p, state, 0);
    for (const std::uint32_t value : {0, 1}) {
      const std::uint32_t i = first + value * site(p).states();
      const double own = position.writes ? gauge[i] : old_terms_[i] - own_gauge[i];
      largest_gauge = std::max(largest_gauge, std::abs(own_gauge[i]));
      double* const out = &weights[state * own_step + value * std::size_t{parts}];
      for (std::uint32_t far = 0; far < far_states; ++far)
        out[far * far_step] = beta_ * across_[far] * sign_of(value) + own;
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
  return cut.is_weighed = in_range;
}

void Product::rescale(std::size_t p, int exponent) {
  const double factor = power_of_two(exponent);
  for (std::size_t i = cuts_[p].first_weight; i < cuts_[p + 1].first_weight; ++i) {
    weights_[i] *= factor;
  }
  cuts_[p].exponent += exponent;
}

template <class Visit>
void Product::with_narrow_read(const Branch& branch, const Visit& visit) const {
  const std::size_t p = branch.position;
  with_narrow_bond(bond(p), [&](auto left) {
    with_narrow_bond(bond(p + 1), [&](auto right) {
      visit(NarrowRead<left(), right()>(weights(branch, 0), old_tensor(p)));
    });
  });
}

void Product::merge_parts(const Branch& branch, std::uint32_t value, const ConstView& in,
                          const View& out) const {
  const Carried& read = (*this)[branch.position].read;
  const double* weight = weights(branch, value);
  if (read.bits == 1 && read.kept == 0) {
    return combine(out, weight[0], in.every(1, 0), weight[1], in.every(1, 1));
  }
  for (std::uint32_t part = 0; part < read.states(); ++part) {
    scale(out.every(read.kept_bits, extract_bits(part, read.kept)), weight[part],
          in.every(read.bits, part), (part & ~read.kept) == 0 ? Store::kAssign : Store::kAdd);
  }
}

void Product::push(const Branch& branch, const ConstView& in, const View& out,
                   Scratch& scratch) const {
  const std::size_t p = branch.position;
  if (in.rows == 0) return;
  if (is_narrow(p) && (*this)[p].writes) return weigh_parts(out, weights(branch, branch.value), in);
  if ((*this)[p].writes) return merge_parts(branch, branch.value, in, out);
  if (is_narrow(p)) {
    return with_narrow_read(branch, [&](const auto& read) {
      for (long i = 0; i < in.rows; ++i)
        read.push({in.data + i, in.stride}, {out.data + i, out.stride});
    });
  }
  const std::uint32_t kept = (*this)[p].read.kept_bits;
  const long bond = cuts_[p].bond;
  for (const std::uint32_t value : {0, 1})
    merge_parts(branch, value, in, scratch.merged[value].reshape(in.rows, bond << kept));
  for (const std::uint32_t value : {0, 1}) {
    multiply(half_of(out, kept, value), scratch.merged[value].reshape(in.rows << kept, bond),
             old_tensor(p)[value]);
  }
}

void Product::pull(const Branch& branch, const ConstView& in, const View& out,
                   Scratch& scratch) const {
  const std::size_t p = branch.position;
  if ((*this)[p].writes) return pull_one(branch, in, out, Store::kAssign, scratch);
  if (is_narrow(p)) {
    return with_narrow_read(branch, [&](const auto& read) {
      for (long i = 0; i < in.rows; ++i)
        read.pull({in.data + i, in.stride}, {out.data + i, out.stride});
    });
  }
  const Carried& read = (*this)[p].read;
  const long bond = cuts_[p].bond;
  for (const std::uint32_t value : {0, 1}) {
    multiply(scratch.merged[value].reshape(in.rows << read.kept_bits, bond),
             half_of(in, read.kept_bits, value), old_tensor(p)[value], Form::kSecondTransposed);
    scratch.merged[value].reshape(in.rows, bond << read.kept_bits);
  }
  for (std::uint32_t part = 0; part < read.states(); ++part) {
    const auto kept = static_cast<long>(extract_bits(part, read.kept));
    combine(out.every(read.bits, part), weights(branch, 0)[part],
            scratch.merged[0].view().every(read.kept_bits, kept), weights(branch, 1)[part],
            scratch.merged[1].view().every(read.kept_bits, kept));
  }
}

void Product::pull_one(const Branch& branch, const ConstView& in, const View& out, Store store,
                       Scratch& scratch) const {
  const std::size_t p = branch.position;
  const Carried& read = (*this)[p].read;
  if (!(*this)[p].writes) {
    multiply(scratch.merged[0].reshape(in.rows << read.kept_bits, cuts_[p].bond),
             half_of(in, read.kept_bits, branch.value), old_tensor(p)[branch.value],
             Form::kSecondTransposed);
  }
  const ConstView summed =
      (*this)[p].writes ? in : scratch.merged[0].reshape(in.rows, cuts_[p].bond << read.kept_bits);
  const double* weight = weights(branch, branch.value);
  for (std::uint32_t part = 0; part < read.states(); ++part) {
    scale(out.every(read.bits, part), weight[part],
          summed.every(read.kept_bits, extract_bits(part, read.kept)), store);
  }
}

// In both, the sums over the parts have a column for each state of the spins that stay.
void Product::push_sizes(const Branch& branch, const double* in, double* out,
                         Scratch& scratch) const {
  const std::size_t p = branch.position;
  const Carried& read = (*this)[p].read;
  if ((*this)[p].writes) {
    const double* const weight = weights(branch, branch.value);
    std::fill_n(out, channels(p + 1), 0);
    for (long r = 0; r < channels(p); ++r)
      out[next_channel(p, r)] += weight[r & (read.states() - 1)] * in[r];
    return;
  }
  for (const std::uint32_t value : {0, 1}) {
    const View merged = scratch.merged[0].assign(bond(p), read.kept_states(), 0);
    for (std::uint32_t part = 0; part < read.states(); ++part) {
      const double weight = weights(branch, value)[part];
      double* const sums = &merged(0, static_cast<long>(extract_bits(part, read.kept)));
      for (long a = 0; a < merged.rows; ++a) sums[a] += weight * in[(a << read.bits) + part];
    }
    const ConstView matrix = old_tensor(p)[value];
    for (long kept = 0; kept < merged.columns; ++kept) {
      for (long b = 0; b < matrix.columns; ++b) {
        double size = 0;
#pragma omp simd reduction(+ : size)
        for (long a = 0; a < merged.rows; ++a) size += merged(a, kept) * std::abs(matrix(a, b));
        out[(2 * b + value) * merged.columns + kept] = size;
      }
    }
  }
}

void Product::pull_sizes(const Branch& branch, const double* in, double* out,
                         Scratch& scratch) const {
  const std::size_t p = branch.position;
  const Carried& read = (*this)[p].read;
  if ((*this)[p].writes) {
    const double* const weight = weights(branch, branch.value);
    for (long r = 0; r < channels(p); ++r)
      out[r] = weight[r & (read.states() - 1)] * in[next_channel(p, r)];
    return;
  }
  std::fill_n(out, channels(p), 0);
  for (const std::uint32_t value : {0, 1}) {
    const View merged = scratch.merged[0].assign(bond(p), read.kept_states(), 0);
    const ConstView matrix = old_tensor(p)[value];
    for (long kept = 0; kept < merged.columns; ++kept) {
      for (long b = 0; b < matrix.columns; ++b) {
        const double size = in[(2 * b + value) * merged.columns + kept];
#pragma omp simd
        for (long a = 0; a < merged.rows; ++a) merged(a, kept) += std::abs(matrix(a, b)) * size;
      }
    }
    for (std::uint32_t part = 0; part < read.states(); ++part) {
      const double weight = weights(branch, value)[part];
      const double* const sums = &merged(0, static_cast<long>(extract_bits(part, read.kept)));
      for (long a = 0; a < merged.rows; ++a) out[(a << read.bits) + part] += weight * sums[a];
    }
  }
}

void Product::list_weights(const Branch& branch, Matrix& out) const {
  const long count = channels(branch.position);
  const long last_part = cuts_[branch.position].parts - 1;
  const double* const weight = weights(branch, branch.value);
  double* const listed = out.reshape(count, 1).data();
  for (long r = 0; r < count; ++r) listed[r] = weight[r & last_part];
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
