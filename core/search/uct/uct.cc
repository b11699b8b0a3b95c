#include "core/search/uct/uct.h"

#include <algorithm>
#include <cmath>

namespace ludus {
namespace {

constexpr float kExploration = 0.85F;
constexpr float kBiasWeight = 0.5F;
constexpr float kBiasVisits = 5000;
constexpr float kLeastBreadth = 12;
constexpr float kWidening = 0.5F;
constexpr std::size_t kMostNodes = 20'000'000;

}  // namespace

UctSearch::UctSearch(const State& root, const Playouts& playouts, const SearchObserver& observer,
                     Rng& rng)
    : root_(root.clone()), playouts_(playouts), rng_(rng), state_(root.clone()), nodes_(1) {
  root.search_moves(moves_);
  observer.narrow(moves_);
  expand(0);
}

bool UctSearch::move_root(std::span<const Move> moves) {
  if (moves.empty()) return true;
  Node top = nodes_[0];
  for (const Move move : moves) {
    const std::span options = children(top);
    const auto taken = std::ranges::find(options, move, &Node::move);
    if (taken == options.end() || taken->children == 0) return false;
    top = *taken;
    root_->play(move);
  }
  std::vector<Node> branch = {top};
  for (std::size_t id = 0; id < branch.size(); ++id) {
    const std::span below = children(branch[id]);
    branch[id].first_child = below.empty() ? 0 : static_cast<std::uint32_t>(branch.size());
    branch.insert(branch.end(), below.begin(), below.end());
  }
  nodes_ = std::move(branch);
  return true;
}

void UctSearch::visit() {
  state_->assign(*root_);
  path_.clear();
  std::uint32_t id = 0;
  do {
    id = select(nodes_[id]);
    path_.emplace_back(id, state_->to_move());
    state_->play(nodes_[id].move);
    if (nodes_[id].children == 0 && nodes_[id].visits > 0 && nodes_.size() < kMostNodes &&
        !state_->outcome()) {
      state_->search_moves(moves_);
      expand(id);
    }
  } while (nodes_[id].children > 0);
  const float result = playouts_.play_out(*state_, rng_);
  ++nodes_[0].visits;
  for (const auto& [step, side] : path_) {
    ++nodes_[step].visits;
    nodes_[step].wins += (1 + result * sign_of(side)) / 2;
  }
}

bool UctSearch::is_unclear() const {
  const Node& best = most_visited(nodes_[0]);
  return std::ranges::any_of(children(nodes_[0]), [&](const Node& rival) {
    return &rival != &best && 2 * rival.visits > best.visits;
  });
}

Analysis UctSearch::analysis() const {
  Analysis result{.nodes = visits()};
  for (const Node& child : children(nodes_[0])) {
    Analysis::Candidate& candidate = result.candidates.emplace_back(
        Analysis::Candidate{child.move, child.prior, child.visits, 2 * child.win_rate() - 1});
    for (const Node* node = &child; node->children > 0;)
      candidate.line.push_back((node = &most_visited(*node))->move);
  }
  std::ranges::stable_sort(result.candidates, std::greater(),
                           [](const auto& each) { return std::pair(each.visits, each.value); });
  result.value = result.candidates[0].value;
  result.depth = static_cast<int>(result.candidates[0].line.size()) + 1;
  return result;
}

const UctSearch::Node& UctSearch::most_visited(const Node& node) const {
  return *std::ranges::max_element(children(node), {}, &Node::visits);
}

// Gives the node a child for each of `moves_`. They are tried in order: the likeliest first, or
// at random.
void UctSearch::expand(std::uint32_t id) {
  std::ranges::shuffle(moves_, rng_);
  const std::vector<float> priors = playouts_.priors(*state_, moves_);
  nodes_[id].first_child = static_cast<std::uint32_t>(nodes_.size());
  nodes_[id].children = static_cast<std::uint16_t>(moves_.size());
  for (std::size_t i = 0; i < moves_.size(); ++i)
    nodes_.push_back({.move = moves_[i], .prior = priors.empty() ? 0 : priors[i]});
  if (!priors.empty())
    std::ranges::sort(std::span(nodes_).last(moves_.size()), std::greater(), &Node::prior);
}

// With priors, a large board's unlikely moves wait until their parent has had more visits.
std::uint32_t UctSearch::breadth(const Node& parent) const {
  if (nodes_[parent.first_child].prior == 0) return parent.children;
  const float wanted = kLeastBreadth + kWidening * std::sqrt(static_cast<float>(parent.visits));
  return std::min<std::uint32_t>(parent.children, static_cast<std::uint32_t>(wanted));
}

std::uint32_t UctSearch::select(const Node& parent) const {
  const float log_visits = std::log(parent.visits + 1.0F);
  const float bias = kBiasWeight * std::sqrt(kBiasVisits / (parent.visits + kBiasVisits));
  std::uint32_t best = 0;
  float best_score = -1;
  for (std::uint32_t id = parent.first_child, end = id + breadth(parent); id < end; ++id) {
    const Node& child = nodes_[id];
    if (child.visits == 0) return id;
    const float score =
        child.win_rate() + kExploration * std::sqrt(log_visits / child.visits) + bias * child.prior;
    if (score > best_score) std::tie(best, best_score) = std::pair(id, score);
  }
  return best;
}

}  // namespace ludus
