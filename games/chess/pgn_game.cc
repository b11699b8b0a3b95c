#include "games/chess/pgn_game.h"

#include <algorithm>

#include "core/records/transcript.h"
#include "core/util/error.h"
#include "core/util/text.h"
#include "games/chess/fen.h"
#include "games/chess/moves.h"
#include "games/chess/notation.h"

namespace ludus::chess::pgn {
namespace {

// Takes "2345", "2345?", "2345.0", and "2,345" with any mark or space for the thousands.
int parse_rating(std::string_view text) {
  std::string digits(text.substr(0, 12));
  std::erase_if(digits, [](char c) { return static_cast<unsigned char>(c) >= 0x80; });
  if (digits.size() >= 5 && !is_digit(digits[1])) digits.erase(1, 1);
  const int rating =
      parse_number<int>(digits.substr(0, digits.find_first_not_of("0123456789"))).value_or(0);
  return rating < 10'000 ? rating : 0;
}

void read_participant(const WrittenGame& game, std::string_view name, std::string_view rating,
                      v1::Participant& participant) {
  participant.set_name(std::string(game.tag(name)));
  participant.set_rating(parse_rating(game.tag(rating)));
}

void settle_result(v1::Result stated, FoundGame& found) {
  if (stated == v1::RESULT_UNSPECIFIED) return;
  if (found.record.result() == v1::RESULT_UNSPECIFIED) {
    found.record.set_result(stated);
  } else if (found.record.result() != stated) {
    found.reject(reason::kConflict, "its tags, its ending and its last position do not agree");
    found.record.clear_result();
  }
}

void read_details(const WrittenGame& game, FoundGame& found) {
  Record& record = found.record;
  record.set_game("chess");
  read_participant(game, "white", "whiteelo", *record.mutable_first());
  read_participant(game, "black", "blackelo", *record.mutable_second());
  record.set_event(std::string(game.tag("event")));
  record.set_site(std::string(game.tag("site")));
  if (!game.tag("date").starts_with('?')) record.set_date(std::string(game.tag("date")));
  settle_result(parse_result(game.tag("result")).value_or(v1::RESULT_UNSPECIFIED), found);
  settle_result(game.ending.value_or(v1::RESULT_UNSPECIFIED), found);
}

void check_variant(const WrittenGame& game, FoundGame& found) {
  const std::string name = squeezed(game.tag("variant"));
  if (name.empty() || name == "standard" || name == "chess" || name == "normal" ||
      name == "fromposition")
    return;
  // Of FICS's wild games, these have the rules of chess or Chess960.
  static constexpr std::array kFromPosition = {"chess960", "960",    "frc",   "freestyle",
                                               "wild2",    "wild3",  "wild4", "wild5",
                                               "wild8",    "wild8a", "wildfr"};
  if (std::ranges::count(kFromPosition, name) == 0 && !name.starts_with("fische")) {
    found.reject(reason::kOtherVariant,
                 fmt::format("its variant is {}", quote(game.tag("variant"))));
  } else if (game.tag("fen").empty()) {
    found.reject(reason::kBadPosition, fmt::format("it is a game of {} without its start position",
                                                   quote(game.tag("variant"))));
  }
}

void play_moves(const WrittenGame& game, Board board, FoundGame& found) {
  found.record.mutable_moves()->Reserve(static_cast<int>(game.moves.size()));
  for (const std::string& text : game.moves) {
    try {
      const Move move = parse_move(board, text);
      board.play(move);
      found.record.add_moves(number_of(move));
    } catch (const InputError& error) {
      const std::string where = fmt::format("move {}{} {}", board.move_number,
                                            board.turn == kWhite ? "." : "...", quote(text));
      found.reject(is_null_move(text) ? "null move" : reason::kIllegalMove,
                   is_null_move(text) ? where : where + ": " + error.what());
      return;
    }
  }
  if (count_moves(board) == 0)
    settle_result(board.checkers() ? win_for(other(board.turn)) : v1::RESULT_DRAW, found);
}

// Such as "64-0": the first side's discs, then the second's.
std::optional<v1::Result> parse_disc_count(std::string_view word) {
  const std::vector<std::string_view> counts = split(word, "-: ");
  if (counts.size() != 2) return std::nullopt;
  const std::optional<int> first = parse_number<int>(counts[0]);
  const std::optional<int> second = parse_number<int>(counts[1]);
  if (!first || !second || (*first < 3 && *second < 3)) return std::nullopt;
  return *first == *second ? v1::RESULT_DRAW
                           : win_for(*first > *second ? Side::kFirst : Side::kSecond);
}

// The movetext ends by repeating the Result tag, even where that reads like castling.
void drop_odd_ending(WrittenGame& game, FoundGame& found) {
  if (game.ending || game.moves.empty() || game.last_move_is_numbered) return;
  game.ending = parse_disc_count(game.moves.back());
  if (!game.ending && game.moves.back() != game.tag("result")) return;
  game.moves.pop_back();
  --found.written_moves;
  for (v1::Comment& comment : *found.record.mutable_comments())
    comment.set_ply(std::min<std::uint32_t>(comment.ply(), found.written_moves));
}

v1::Result result_of_other(const WrittenGame& written, const Game& game) {
  const std::string winner = lower(written.tag("winner"));
  if (winner == game.name_of(Side::kFirst) || winner == "1") return v1::RESULT_FIRST_WINS;
  if (winner == game.name_of(Side::kSecond) || winner == "-1") return v1::RESULT_SECOND_WINS;
  if (winner == "draw" || winner == "0") return v1::RESULT_DRAW;
  if (const auto discs = parse_disc_count(written.tag("result"))) return *discs;
  return parse_result(written.tag("result"))
      .value_or(written.ending.value_or(v1::RESULT_UNSPECIFIED));
}

// `found` holds what came of reading it as chess.
void try_other_games(const WrittenGame& written, std::string_view movetext, const Catalog& catalog,
                     FoundGame& found) {
  const bool counts_discs = parse_disc_count(written.tag("result")).has_value();
  if (!found.skip && !counts_discs && !written.moves.empty()) return;
  std::string moves = join(written.moves, " ");
  if (moves.empty()) moves = movetext;
  const Game* game = game_that_plays(moves, counts_discs ? 0 : found.record.moves_size(), catalog);
  if (!game) return;
  const std::string variant = squeezed(written.tag("variant"));
  const bool names_it = variant == game->name() || variant == "reversi";
  if (found.skip && found.skip->reason != reason::kIllegalMove && !names_it) return;
  found.skip.reset();
  Record& record = found.record;
  record.clear_moves();
  record.clear_comments();
  record.set_result(result_of_other(written, *game));
  for (const Side side : {Side::kFirst, Side::kSecond}) {
    const std::string name(game->name_of(side));
    read_participant(written, name, name + "elo",
                     side == Side::kFirst ? *record.mutable_first() : *record.mutable_second());
  }
  read_transcript(*game, written.tag("fen"), game->split_moves(moves), found);
}

void read_chess(const WrittenGame& game, FoundGame& found) {
  check_variant(game, found);
  read_details(game, found);
  if (found.written_moves > kLongestGame)
    found.reject(reason::kOverLimit, fmt::format("it has more than {} moves", kLongestGame));
  if (found.skip) return;
  try {
    found.record.set_start(start_of(game));
    play_moves(game, parse_fen(found.record.start()), found);
  } catch (const InputError& error) {
    found.reject(reason::kBadPosition, error.what());
  }
}

}  // namespace

void interpret(WrittenGame& game, const Catalog& catalog, FoundGame& found,
               std::string_view movetext) {
  drop_odd_ending(game, found);
  const bool is_whole = !found.skip;
  read_chess(game, found);
  if (is_whole && game.tag("fen").empty()) try_other_games(game, movetext, catalog, found);
}

std::string start_of(const WrittenGame& game) {
  const Board start = parse_fen(plain_letters(replace_all(game.tag("fen"), "\u00a0", " ")));
  return start.hash() == standard_start().hash() ? "" : to_fen(start);
}

bool passes_through(const WrittenGame& game, std::string_view fen) {
  try {
    const Board wanted = parse_fen(plain_letters(fen));
    Board board = standard_start();
    for (auto text = game.moves.begin(); board.sides != wanted.sides || board.kinds != wanted.kinds;
         ++text) {
      if (text == game.moves.end()) return false;
      board.play(parse_move(board, *text));
    }
    return true;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace ludus::chess::pgn
