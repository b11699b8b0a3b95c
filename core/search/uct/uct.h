#pragma once

#include <span>

#include "core/search/analysis.h"
#include "core/search/uct/playouts.h"

namespace ludus {

// Tree search by UCB1 and playouts, with a progressive bias towards likely moves. Use it from one
// thread at a time.
class UctSearch {
 public:
  // `playouts` and `rng` must outlive it. The observer says which moves the root may have.
  UctSearch(const State& root, const Playouts& playouts, const SearchObserver& observer, Rng& rng);

  std::uint32_t visits() const { return nodes_[0].visits; }
  void visit();
  // Whether a second move has half as many visits as the best.
  bool is_unclear() const;
  Analysis analysis() const;

  // Keeps the subtree below these moves. Returns false, and is of no more use, if there is none.
  bool move_root(std::span<const Move> moves);

 private:
  // Its wins are for the side that made its move.
  struct Node {
    Move move{};
    std::uint16_t children = 0;
    std::uint32_t first_child = 0;
    std::uint32_t visits = 0;
    float wins = 0;
    float prior = 0;

    float win_rate() const { return visits == 0 ? 0.5F : wins / visits; }
  };

  std::span<const Node> children(const Node& node) const {
    return {&nodes_[node.first_child], node.children};
  }
  const Node& most_visited(const Node& node) const;
  void expand(std::uint32_t id);
  std::uint32_t breadth(const Node& parent) const;
  std::uint32_t select(const Node& parent) const;

  std::unique_ptr<State> root_;
  const Playouts& playouts_;
  Rng& rng_;
  std::unique_ptr<State> state_;
  std::vector<Node> nodes_;
  std::vector<std::pair<std::uint32_t, Side>> path_;
  MoveList moves_;
};

}  // namespace ludus
