#include "core/players/uct_player.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ludus {
namespace {

constexpr float kExploration = 0.85F;
constexpr float kBiasWeight = 0.5F;
constexpr float kBiasVisits = 5000;
constexpr float kLeastBreadth = 12;
constexpr float kWidening = 0.5F;
constexpr std::size_t kMostNodes = 20'000'000;
constexpr Limits kUsualLimits{.time = Seconds(1)};

// Its wins are for the side that made its move.
struct UctNode {
  Move move{};
  std::uint16_t children = 0;
  std::uint32_t first_child = 0;
  std::uint32_t visits = 0;
  float wins = 0;
  float prior = 0;

  float win_rate() const { return visits == 0 ? 0.5F : wins / visits; }
};

class UctSearch {
 public:
  UctSearch(const State& root, const Playouts& playouts, const SearchObserver& observer, Rng& rng)
      : root_(root), playouts_(playouts), rng_(rng), state_(root.clone()), nodes_(1) {
    root.search_moves(moves_);
    observer.narrow(moves_);
    expand(0);
  }

  std::uint32_t visits() const { return nodes_[0].visits; }

  void visit() {
    state_->assign(root_);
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

  bool is_unclear() const {
    const UctNode& best = most_visited(nodes_[0]);
    return std::ranges::any_of(children(nodes_[0]), [&](const UctNode& rival) {
      return &rival != &best && 2 * rival.visits > best.visits;
    });
  }

  Analysis analysis() const {
    Analysis result{.nodes = visits()};
    for (const UctNode& child : children(nodes_[0])) {
      Analysis::Candidate& candidate = result.candidates.emplace_back(
          Analysis::Candidate{child.move, child.prior, child.visits, 2 * child.win_rate() - 1});
      for (const UctNode* node = &child; node->children > 0;)
        candidate.line.push_back((node = &most_visited(*node))->move);
    }
    std::ranges::stable_sort(result.candidates, std::greater(),
                             [](const auto& each) { return std::pair(each.visits, each.value); });
    result.value = result.candidates[0].value;
    result.depth = static_cast<int>(result.candidates[0].line.size()) + 1;
    return result;
  }

 private:
  std::span<const UctNode> children(const UctNode& node) const {
    return {&nodes_[node.first_child], node.children};
  }
  const UctNode& most_visited(const UctNode& node) const {
    return *std::ranges::max_element(children(node), {}, &UctNode::visits);
  }

  // Gives the node a child for each of `moves_`. They are tried in order: the likeliest first, or
  // at random.
  void expand(std::uint32_t id) {
    std::ranges::shuffle(moves_, rng_);
    const std::vector<float> priors = playouts_.priors(*state_, moves_);
    nodes_[id].first_child = static_cast<std::uint32_t>(nodes_.size());
    nodes_[id].children = static_cast<std::uint16_t>(moves_.size());
    for (std::size_t i = 0; i < moves_.size(); ++i)
      nodes_.push_back({.move = moves_[i], .prior = priors.empty() ? 0 : priors[i]});
    if (!priors.empty())
      std::ranges::sort(std::span(nodes_).last(moves_.size()), std::greater(), &UctNode::prior);
  }

  // With priors, a large board's unlikely moves wait until their parent has had more visits.
  std::uint32_t breadth(const UctNode& parent) const {
    if (nodes_[parent.first_child].prior == 0) return parent.children;
    const float wanted = kLeastBreadth + kWidening * std::sqrt(static_cast<float>(parent.visits));
    return std::min<std::uint32_t>(parent.children, static_cast<std::uint32_t>(wanted));
  }

  std::uint32_t select(const UctNode& parent) const {
    const float log_visits = std::log(parent.visits + 1.0F);
    const float bias = kBiasWeight * std::sqrt(kBiasVisits / (parent.visits + kBiasVisits));
    std::uint32_t best = 0;
    float best_score = -1;
    for (std::uint32_t id = parent.first_child, end = id + breadth(parent); id < end; ++id) {
      const UctNode& child = nodes_[id];
      if (child.visits == 0) return id;
      const float score = child.win_rate() + kExploration * std::sqrt(log_visits / child.visits) +
                          bias * child.prior;
      if (score > best_score) std::tie(best, best_score) = std::pair(id, score);
    }
    return best;
  }

  const State& root_;
  const Playouts& playouts_;
  Rng& rng_;
  std::unique_ptr<State> state_;
  std::vector<UctNode> nodes_;
  std::vector<std::pair<std::uint32_t, Side>> path_;
  MoveList moves_;
};

class UctPlayer final : public Player {
 public:
  UctPlayer(std::shared_ptr<const Playouts> playouts, Limits limits, std::uint64_t seed)
      : playouts_(std::move(playouts)), limits_(limits), rng_(seed) {}

  Analysis think(const MoveRequest& question, const SearchObserver& observer) override {
    const Limits limits = limits_.with(question.limits, kUsualLimits);
    const TimeBudget budget(limits);
    // A float counts wins exactly only this far.
    const std::int64_t visits =
        std::min<std::int64_t>(limits.visits.value_or(INT32_MAX),
                               std::int64_t{64} << std::min(limits.depth.value_or(17), 17));
    UctSearch search(*question.state, *playouts_, observer, rng_);
    for (Stopwatch since_report; std::cmp_less(search.visits(), visits); search.visit()) {
      if (search.visits() % 8 != 1) continue;
      if (observer.is_cancelled() || budget.enough(search.is_unclear())) break;
      if (observer.progress && since_report.elapsed() > kReportInterval) {
        since_report.restart();
        observer.progress(search.analysis());
      }
    }
    return search.analysis();
  }

 private:
  std::shared_ptr<const Playouts> playouts_;
  Limits limits_;
  Rng rng_;
};

}  // namespace

PlayerFactory uct_factory(PlayerSpec& spec, std::shared_ptr<const Playouts> playouts) {
  spec.expect_no_argument();
  return [playouts = std::move(playouts), limits = spec.take_limits()](std::uint64_t seed) {
    return std::make_unique<UctPlayer>(playouts, limits, seed);
  };
}

}  // namespace ludus
