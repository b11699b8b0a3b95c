#include "games/chess/pgn_game.h"

#include <algorithm>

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
  settle_result(game.ending, found);
}

void check_variant(const WrittenGame& game, FoundGame& found) {
  const std::string name = squeezed(game.tag("variant"));
  if (name.empty() || name == "standard" || name == "chess" || name == "normal" ||
      name == "fromposition")
    return;
  if (name != "chess960" && name != "960" && name != "frc" && !name.starts_with("fische") &&
      name != "freestyle") {
    found.reject(reason::kOtherVariant,
                 fmt::format("its variant is {}", quote(game.tag("variant"))));
  } else if (game.tag("fen").empty()) {
    found.reject(reason::kBadPosition, "it is a Chess960 game without its start position");
  }
}

bool is_null_move(std::string_view text) {
  return text.starts_with("--") || text == "Z0" || text == "0000" || text == "@@@@";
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

}  // namespace

void interpret(const WrittenGame& game, FoundGame& found) {
  check_variant(game, found);
  read_details(game, found);
  if (found.written_moves > kLongestGame)
    found.reject(reason::kOverLimit, fmt::format("it has more than {} moves", kLongestGame));
  if (found.skip) return;
  try {
    const Board start = parse_fen(game.tag("fen"));
    if (start.hash() != standard_start().hash()) found.record.set_start(to_fen(start));
    play_moves(game, start, found);
  } catch (const InputError& error) {
    found.reject(reason::kBadPosition, error.what());
  }
}

std::string squeezed(std::string_view name) {
  std::string letters = lower(name);
  std::erase_if(letters, [](char c) { return !is_letter(c) && !is_digit(c); });
  return letters;
}

}  // namespace ludus::chess::pgn
