#include "core/players/alphabeta_player.h"
#include "core/search/alphabeta/selective_search.h"
#include "games/chess/book.h"
#include "games/chess/evaluation.h"
#include "games/chess/exchange.h"
#include "games/chess/features.h"
#include "games/chess/moves.h"
#include "games/chess/players.h"
#include "games/chess/position.h"
#include "games/chess/tablebases.h"

namespace ludus::chess {
namespace {

using namespace alphabeta;

struct Rules {
  struct Node {
    Board board;
    std::uint64_t key = 0;
    bool in_check = false;
  };

  bool tablebases = false;

  static Node root(const State& state) {
    const Board& board = Position::of(state).board();
    return {board, board.hash(), board.checkers() != 0};
  }

  static Node after(const Node& node, Move move) {
    Node next = node;
    next.board.play(move);
    next.key ^= next.board.hash_change(node.board);
    next.in_check = next.board.checkers() != 0;
    return next;
  }

  static std::optional<Node> after_null_move(const Node& node) {
    if (!(node.board.pieces(node.board.turn) & ~node.board.kinds[kPawn] & ~node.board.kinds[kKing]))
      return std::nullopt;
    Node next = node;
    next.board.turn = other(next.board.turn);
    next.board.en_passant = 0;
    // Repetition is not detected across a null move.
    next.board.quiet_plies = 0;
    next.key ^= next.board.hash_change(node.board);
    return next;
  }

  std::optional<int> result(const Node& node) const {
    const Board& board = node.board;
    if (board.has_insufficient_material() || (board.quiet_plies >= 100 && count_moves(board) > 0))
      return 0;
    const std::optional<int> known = tablebases ? probe_result(board) : std::nullopt;
    if (!known || count_moves(board) == 0) return std::nullopt;
    return *known * kTablebaseWin;
  }

  KnownScores known_scores(const Node& node) const {
    return tablebases ? probe_moves(node.board) : KnownScores();
  }

  static void list_moves(const Node& node, MovePicker& moves) {
    list_tactics(node, moves);
    for (MovePicker::Entry& tactic : moves)
      tactic.order += gains(node, tactic.move, 0) ? 0 : 3 * kBadTactic;
    list_quiet(node, moves);
  }
  static void list_tactics(const Node& node, MovePicker& moves) {
    chess::list_tactics(node.board, moves);
  }
  static void list_quiet(const Node& node, MovePicker& moves) {
    chess::list_quiet(node.board, moves);
  }
  static std::optional<MovePicker::Entry> entry_of(const Node& node, Move move) {
    return node.board.is_legal(move) ? std::optional(listed(node.board, move)) : std::nullopt;
  }
  static int score_without_moves(const Node& node) { return node.in_check ? -kWin : 0; }
  static int evaluate(const Node& node) { return chess::evaluate(node.board); }
  static SparseFeatures features(const Node& node) { return sparse_features(node.board); }
  static int refine(const Node& node, int score) { return chess::refine(node.board, score); }
  static Structures structures(const Node& node) {
    const Board& board = node.board;
    const auto officers = [&](Side side) { return mix(board.pieces(side) & ~board.kinds[kPawn]); };
    const Structures keys{combine(board.pieces(kWhite, kPawn), board.pieces(kBlack, kPawn)),
                          officers(kWhite), officers(kBlack)};
    const unsigned turn = index_of(board.turn);
    return {keys[0] ^ turn, keys[1] ^ turn, keys[2] ^ turn};
  }
  static int reversible_plies(const Node& node) { return node.board.quiet_plies; }
  static std::vector<std::uint64_t> earlier_keys(const State& state) {
    return Position::of(state).seen();
  }
  static int best_gain(const Node& node, Move move) {
    return material_gain(node.board, move) * 5 / 4;
  }
  static bool attacks_king(const Node& node, Move move) {
    const Board& board = node.board;
    const Kind kind = board.kind_at(from_of(move));
    const Bitboard reach = kind == kPawn ? pawn_attacks(bit(to_of(move)), board.turn)
                                         : attacks_of(kind, to_of(move), board.occupied());
    return (reach & board.pieces(other(board.turn), kKing)) != 0;
  }
  static bool gains(const Node& node, Move move, int least) {
    return exchange_gains(node.board, move, least);
  }
};

static_assert(SparseRules<Rules>);

}  // namespace

PlayerFactory alphabeta_factory(PlayerSpec& spec, const Game& game) {
  const std::string folder = spec.take("syzygy").value_or("");
  if (!folder.empty()) open_tablebases(folder);
  PlayerFactory searchers = player_factory(spec, game, [rules = Rules{!folder.empty()}] {
    return std::make_unique<SelectiveSearch<Rules>>(rules);
  });
  const std::optional<std::string> book = spec.take("book");
  return book ? with_book(*book, std::move(searchers)) : searchers;
}

}  // namespace ludus::chess
