#pragma once

#include "core/game/game.h"
#include "ludus/v1/tree.pb.h"

namespace ludus {

// A game with its variations, in which every position has been checked against the rules. Nodes
// are known by their indices, from 0 for the root. Adding one throws InputError.
class RecordTree {
 public:
  RecordTree(const Game& game, const std::string& start);

  const Game& game() const { return *game_; }
  int size() const { return data_.nodes_size(); }
  const v1::RecordTree& data() const { return data_; }
  v1::RecordTree& data() { return data_; }
  const v1::RecordNode& operator[](int node) const { return data_.nodes(node); }
  v1::RecordNode& operator[](int node) { return *data_.mutable_nodes(node); }
  const std::vector<int>& children_of(int node) const { return links_[node].children; }
  // The move that leads to the node, if one does.
  std::optional<Move> move_to(int node) const { return links_[node].move; }
  // The last node of the game itself.
  int end_of_game() const;
  // Whether the record has anything after the node, even if that cannot be followed.
  bool goes_on(int node) const;

  // It is quickest for a node on the line of the newest one.
  std::unique_ptr<State> state_at(int node);

  // The move must be legal in `before`, which is the parent's position unless `restarts` is set.
  int add_move(int parent, const State& before, Move move, bool restarts = false);
  // A position that no move leads to. It counts as a move if it is a side's null move.
  int add_position(int parent, const std::string& position, std::string_view label,
                   std::optional<Side> mover = std::nullopt);
  // Says why a line after the node is left out.
  void add_fault(int node, std::string_view fault);
  void add_comment(int node, std::string_view text);
  void add_tag(std::string_view name, std::string_view value);

 private:
  struct Links {
    std::optional<Move> move{};
    int depth = 0;
    std::vector<int> children{};
  };
  struct Snapshot {
    int node = -1;
    std::unique_ptr<State> state;
  };

  int add(int parent, v1::RecordNode node, std::optional<Move> move);

  const Game* game_;
  v1::RecordTree data_;
  std::vector<Links> links_;
  std::vector<Snapshot> snapshots_;  // For every few depths, the position last seen there.
  std::size_t bytes_of_starts_ = 0;
};

}  // namespace ludus
