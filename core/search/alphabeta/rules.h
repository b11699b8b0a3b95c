#pragma once

#include "core/game/sparse_encoding.h"
#include "core/search/alphabeta/corrections.h"
#include "core/search/alphabeta/scores.h"

namespace ludus::alphabeta {

// What a game gives the search. Scores are for the side to move, and turns alternate.
template <typename Rules>
concept SearchRules = requires(const Rules rules, const Rules::Node node, const State& state,
                               MovePicker moves, Move move) {
  { node.key } -> std::convertible_to<std::uint64_t>;
  { rules.root(state) } -> std::same_as<typename Rules::Node>;
  { rules.after(node, move) } -> std::same_as<typename Rules::Node>;
  // A score that is known without searching.
  { rules.result(node) } -> std::same_as<std::optional<int>>;
  rules.list_moves(node, moves);
  { rules.score_without_moves(node) } -> std::same_as<int>;
  { rules.evaluate(node) } -> std::same_as<int>;
};

// A game with checks, captures and repetitions can have a SelectiveSearch.
template <typename Rules>
concept TacticalRules = requires(const Rules rules, const Rules::Node node, const State& state,
                                 MovePicker moves, Move move) {
  { node.in_check } -> std::convertible_to<bool>;
  { rules.reversible_plies(node) } -> std::same_as<int>;
  { rules.earlier_keys(state) } -> std::same_as<std::vector<std::uint64_t>>;
  { rules.structures(node) } -> std::same_as<Structures>;
  { rules.known_scores(node) } -> std::same_as<KnownScores>;
  // The moves that win material, and the others.
  rules.list_tactics(node, moves);
  rules.list_quiet(node, moves);
  // As those would list it. Nothing for a move that is not legal.
  { rules.entry_of(node, move) } -> std::same_as<std::optional<MovePicker::Entry>>;
  // What a move wins at most.
  { rules.best_gain(node, move) } -> std::same_as<int>;
  // Whether it wins at least so much after the best replies on its square.
  { rules.gains(node, move, 0) } -> std::same_as<bool>;
  // Whether the piece that moves gives check itself.
  { rules.attacks_king(node, move) } -> std::same_as<bool>;
  // Nothing in positions that may be zugzwang.
  { rules.after_null_move(node) } -> std::same_as<std::optional<typename Rules::Node>>;
};

// A game with a SparseEncoding can be evaluated by an NNUE.
template <typename Rules>
concept SparseRules = requires(const Rules rules, const Rules::Node node, int score) {
  { rules.features(node) } -> std::same_as<SparseFeatures>;
  // Corrects the network's score by what it cannot see.
  { rules.refine(node, score) } -> std::same_as<int>;
};

}  // namespace ludus::alphabeta
