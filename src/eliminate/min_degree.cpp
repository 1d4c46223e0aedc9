#include "eliminate/min_degree.hpp"

#include <algorithm>
#include <functional>

namespace spinbound {
namespace {

constexpr std::uint32_t kEndOfList = kNoSpin;

}  // namespace

void MinDegree::start(const Graph& graph, int max_width, std::span<const float> delay) {
  graph_ = &graph;
  max_width_ = max_width;
  delay_ = delay;
  left_ = graph.size();
  status_.assign(left_, kLeft);
  degree_.assign(left_, -1);
  members_of_.resize(left_);
  first_membership_.assign(left_, kEndOfList);
  in_reach_.assign(left_, 0);
  heap_.clear();
  members_.clear();
  memberships_.clear();
  for (const Spin v : graph.spins()) set_degree(v, static_cast<int>(graph.degree(v)));
}

bool MinDegree::eliminate(std::vector<Spin>& order) {
  while (!heap_.empty() && !run_.stopped()) {
    std::pop_heap(heap_.begin(), heap_.end(), std::greater());
    const std::uint64_t key = heap_.back();
    heap_.pop_back();
    const auto v = static_cast<Spin>(key);
    if (!is_left(v) || key != key_of(v)) continue;
    find_reach(v);
    if (std::ssize(reach_) > degree_[v]) {
      set_degree(v, static_cast<int>(reach_.size()));
    } else {
      tie_reach(v);
      order.push_back(v);
    }
  }
  count_work();
  return left_ == 0;
}

void MinDegree::count_work() {
  run_.count(static_cast<double>(std::exchange(looks_, 0)) * run_.rates().min_degree_arc);
}

void MinDegree::pin(Spin v) {
  find_reach(v);
  status_[v] = kGone;
  --left_;
  for (const Spin u : reach_) set_degree(u, std::max(degree_[u] - 1, 0));
}

std::uint64_t MinDegree::key_of(Spin v) const {
  const float score = static_cast<float>(degree_[v]) + (delay_.empty() ? 0 : delay_[v]);
  return static_cast<std::uint64_t>(64 * score) << 32 | v;
}

void MinDegree::set_degree(Spin v, int degree) {
  if (std::exchange(degree_[v], degree) == degree || degree > max_width_) return;
  heap_.push_back(key_of(v));
  std::push_heap(heap_.begin(), heap_.end(), std::greater());
}

void MinDegree::find_reach(Spin v) {
  reach_.clear();
  const auto visit = [&](Spin u) {
    ++looks_;
    if (u == v || !is_left(u) || in_reach_[u] != 0) return;
    in_reach_[u] = 1;
    reach_.push_back(u);
  };
  for (const Spin u : graph_->neighbours(v)) visit(u);
  for (std::uint32_t* link = &first_membership_[v]; *link != kEndOfList;) {
    Membership& membership = memberships_[*link];
    if (status_[membership.tie] == kTie) {
      for (const std::uint32_t i : members_of_[membership.tie]) visit(members_[i]);
      link = &membership.next;
    } else {
      *link = membership.next;
    }
  }
  for (const Spin u : reach_) in_reach_[u] = 0;
  // The heap costs as much as a few looks for each spin in reach.
  looks_ += 2 * reach_.size() + 8;
  if (++searches_ % 256 == 0 || reach_.size() > 1024) run_.should_stop();
}

void MinDegree::tie_reach(Spin v) {
  for (auto link = first_membership_[v]; link != kEndOfList; link = memberships_[link].next) {
    status_[memberships_[link].tie] = kGone;
  }
  status_[v] = kTie;
  --left_;
  members_of_[v].first = static_cast<std::uint32_t>(members_.size());
  for (const Spin u : reach_) {
    members_.push_back(u);
    memberships_.push_back({v, first_membership_[u]});
    first_membership_[u] = static_cast<std::uint32_t>(memberships_.size() - 1);
    set_degree(u, std::max(degree_[u], static_cast<int>(reach_.size())) - 1);
  }
  members_of_[v].last = static_cast<std::uint32_t>(members_.size());
}

}  // namespace spinbound
