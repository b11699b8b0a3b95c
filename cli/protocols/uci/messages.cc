#include "cli/protocols/uci/messages.h"

#include "core/game/game.h"
#include "core/search/alphabeta/scores.h"
#include "core/util/error.h"
#include "core/util/text.h"
#include "games/chess/fen.h"
#include "games/chess/notation.h"
#include "games/chess/position.h"

namespace ludus::chess::uci {
namespace {

std::string score_text(const Analysis::Candidate& candidate) {
  if (candidate.plies_to_end)
    return fmt::format("mate {}",
                       (candidate.value > 0 ? 1 : -1) * (*candidate.plies_to_end + 1) / 2);
  return fmt::format("cp {}", candidate.score.value_or(alphabeta::score_of(candidate.value)));
}

// For a player that predicts no draws, they are taken to be likeliest in a level position.
std::string wdl_text(const Analysis::Candidate& candidate) {
  const float value = candidate.value;
  const float draw =
      std::min(candidate.draw.value_or((1 - value * value) / 2), 1 - std::abs(value));
  const long wins = std::lround(500 * (1 - draw + value));
  const long losses = std::lround(500 * (1 - draw - value));
  return fmt::format(" wdl {} {} {}", wins, 1000 - wins - losses, losses);
}

std::vector<std::string> moves_of(const State& root, const Analysis::Candidate& candidate,
                                  const Style& style) {
  return name_line(root, candidate, [&](const State& state, Move move) {
    return to_uci(Position::of(state).board(), move, style.chess960);
  });
}

MoveList search_moves(const Words& words, const State& state) {
  MoveList moves;
  const auto first = std::ranges::find(words, "searchmoves");
  // A move is a letter and then a digit, which no keyword of "go" is.
  for (auto word = first + (first != words.end());
       word != words.end() && word->size() > 1 && is_letter((*word)[0]) && is_digit((*word)[1]);
       ++word) {
    try {
      moves.push_back(state.parse_move(*word));
    } catch (const InputError&) {
      continue;
    }
  }
  return moves;
}

// Rights that name their rooks' files can only mean Chess960.
std::string without_stale_rights(const std::string& fen) {
  const Words fields = split(fen);
  Board board = parse_fen(fen);
  if (fields.size() < 3 || fields[2].find_first_not_of("KQkq") != std::string_view::npos ||
      !needs_chess960(board))
    return fen;
  board.castling_rooks &= file_bits(0) | file_bits(7);
  for (const Side side : {kWhite, kBlack}) {
    if (file_of(board.king(side)) != 4) board.castling_rooks &= ~home_rank(side);
  }
  return to_fen(board);
}

std::string after_null_move(Board board) {
  if (board.checkers()) throw InputError("a side that is in check cannot pass");
  board.move_number += board.turn == kBlack;
  board.turn = other(board.turn);
  board.en_passant = 0;
  return to_fen(board);
}

}  // namespace

Go parse_go(const Words& words, const State& state, Seconds overhead) {
  const Side mover = state.to_move();
  const auto number = [&](std::string_view name) { return number_after(words, name); };
  const auto small = [](std::int64_t count) {
    return static_cast<int>(std::clamp<std::int64_t>(count, 1, 100));
  };
  const auto net_time = [&](std::int64_t milliseconds) {
    return std::max(Seconds(milliseconds / 1000.0) - overhead, Seconds(0.001));
  };
  Go go{{number("nodes")},
        std::ranges::count(words, "infinite") > 0,
        std::ranges::count(words, "ponder") > 0,
        search_moves(words, state)};
  if (go.limits.visits) go.limits.visits = std::max<std::int64_t>(0, *go.limits.visits);
  if (const auto depth = number("depth")) go.limits.depth = small(*depth);
  if (const auto moves = number("mate")) go.limits.depth = small(2 * small(*moves) + 6);
  if (const auto time = number("movetime")) go.limits.time = net_time(*time);
  if (const auto time = number(mover == kWhite ? "wtime" : "btime")) {
    const Seconds increment(
        std::max<std::int64_t>(0, number(mover == kWhite ? "winc" : "binc").value_or(0)) / 1000.0);
    go.limits.clock = {net_time(*time), std::max(increment - overhead, Seconds(0)),
                       number("movestogo") > 0 ? small(*number("movestogo")) : 0};
  }
  return go;
}

Line parse_position(const Words& words, bool chess960) {
  const auto moves = std::ranges::find(words, "moves");
  if (moves - words.begin() < 2 || (words[1] != "fen" && words[1] != "startpos"))
    throw InputError("expected startpos or fen");
  Line line{join({words.begin() + 2, moves}, " ")};
  const std::string usual = without_stale_rights(line.start);
  if (!chess960) line.start = usual;
  // No record can hold a null move, so the position after one is a new start.
  for (auto from = moves; from != words.end();) {
    const auto to = std::find(from + 1, words.end(), "0000");
    Position position(parse_fen(line.start));
    line.moves = play_written(position, {from + 1, to});
    if (to != words.end()) line = {after_null_move(position.board())};
    from = to;
  }
  return line;
}

std::string info_lines(const State& state, const Analysis& analysis, Seconds elapsed,
                       const Style& style) {
  std::string text;
  if (!analysis.has_value) return text;
  for (int i = 0; i < std::min<int>(style.lines, std::ssize(analysis.candidates)); ++i) {
    const Analysis::Candidate& candidate = analysis.candidates[i];
    text += fmt::format(
        "info depth {} multipv {} score {}{} nodes {} nps {:.0f} time {:.0f} pv {}\n",
        analysis.depth, i + 1, score_text(candidate), style.show_wdl ? wdl_text(candidate) : "",
        analysis.nodes, (analysis.nodes - analysis.kept_nodes) / std::max(elapsed.count(), 1e-3),
        1000 * elapsed.count(), join(moves_of(state, candidate, style), " "));
  }
  return text;
}

std::string best_move_line(const State& state, const Analysis& analysis, const Style& style) {
  const std::vector<std::string> moves = moves_of(state, analysis.candidates[0], style);
  return fmt::format("bestmove {}{}\n", moves[0], moves.size() > 1 ? " ponder " + moves[1] : "");
}

}  // namespace ludus::chess::uci
