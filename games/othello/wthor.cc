#include "games/othello/wthor.h"

#include <fmt/core.h>

#include "games/othello/position.h"

namespace ludus::othello {
namespace {

constexpr std::size_t kHeaderBytes = 16;
constexpr std::size_t kGameBytes = 68;

// Little-endian.
std::uint32_t number_at(std::string_view bytes, std::size_t offset, std::size_t length = 1) {
  std::uint32_t number = 0;
  for (std::size_t i = length; i-- > 0;)
    number = number << 8 | static_cast<unsigned char>(bytes[offset + i]);
  return number;
}

std::uint32_t game_count(std::string_view header) { return number_at(header, 4, 4); }

// A move is 10 × row + column, both from 1, and a pass is not written.
void play_moves(std::string_view moves, Position& position, FoundGame& found) {
  const auto play = [&](Move move) {
    position.play(move);
    found.record.add_moves(number_of(move));
  };
  for (std::size_t i = 0; i < moves.size(); ++i) {
    const int row = static_cast<int>(number_at(moves, i)) / 10 - 1;
    const int column = static_cast<int>(number_at(moves, i)) % 10 - 1;
    const auto move = static_cast<Move>(kGrid.cell(row, column));
    if (position.is_legal(kPass)) play(kPass);
    if (row < 0 || row > 7 || column < 0 || column > 7 || !position.is_legal(move)) {
      found.reject(reason::kIllegalMove, fmt::format("move {}", i + 1));
      return;
    }
    play(move);
  }
}

void read_game(std::string_view bytes, FoundGame& found) {
  Record& record = found.record;
  record.set_event(fmt::format("tournament {}", number_at(bytes, 0, 2)));
  record.mutable_first()->set_name(fmt::format("player {}", number_at(bytes, 2, 2)));
  record.mutable_second()->set_name(fmt::format("player {}", number_at(bytes, 4, 2)));
  const auto black_discs = static_cast<int>(number_at(bytes, 6));
  const Outcome recorded = Outcome::on_points(2 * black_discs - 64, "");
  const std::string_view moves = bytes.substr(8, bytes.substr(8).find_last_not_of('\0') + 1);
  found.written_moves = static_cast<int>(moves.size());
  Position position;
  play_moves(moves, position, found);
  const std::optional<Outcome> outcome = position.outcome();
  if (black_discs > 64 || (outcome && outcome->margin != recorded.margin)) {
    found.reject(reason::kConflict,
                 fmt::format("its moves do not give Black the recorded {} discs", black_discs));
    return;
  }
  record.set_result(result_of(recorded));
  record.set_played_out(outcome.has_value());
}

class Wthor final : public RecordFormat {
 public:
  std::string_view extension() const override { return ".wtb"; }

  // The header starts with the century, year, month and day of writing. The files of names have the
  // same header, with no games in it.
  bool recognises(std::string_view head, const Catalog& /*catalog*/) const override {
    return head.size() >= kHeaderBytes && (head[0] == 19 || head[0] == 20) &&
           number_at(head, 2) <= 12 && game_count(head) > 0 && number_at(head, 8, 2) == 0 &&
           (head[12] == 0 || head[12] == 8) && head[13] == 0;
  }

  void read(Input& input, const Catalog& /*catalog*/, const GameSink& sink) const override {
    const std::string header(input.ahead(kHeaderBytes));
    input.skip(header.size());
    for (std::uint64_t number = 1;
         number <= game_count(header) || input.ahead(kGameBytes).size() == kGameBytes; ++number) {
      FoundGame found{fmt::format("{}, game {}", input.name(), number)};
      found.record.set_game("othello");
      found.record.set_date(std::to_string(number_at(header, 10, 2)));
      const std::string_view bytes = input.ahead(kGameBytes);
      if (bytes.size() < kGameBytes) {
        found.reject(reason::kCutShort,
                     fmt::format("the file should hold {} games", game_count(header)));
        sink(found);
        return;
      }
      read_game(bytes, found);
      input.skip(kGameBytes);
      sink(found);
    }
  }
};

}  // namespace

std::shared_ptr<const RecordFormat> make_wthor_format() { return std::make_shared<Wthor>(); }

}  // namespace ludus::othello
