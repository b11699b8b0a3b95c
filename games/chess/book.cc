#include "games/chess/book.h"

#include <fcntl.h>

#include <algorithm>

#include "core/util/error.h"
#include "core/util/random.h"
#include "core/util/text.h"
#include "games/chess/position.h"

namespace ludus::chess {
namespace {

// The numbers that the Polyglot format prescribes: for pieces, castling, en passant and the turn.
constexpr std::array<std::uint64_t, 781> kKeys = {
#include "games/chess/polyglot_keys.inc"
};

// An entry is a key of 8 bytes, a move and a weight of 2, and 4 unused, all big-endian.
constexpr std::size_t kEntryBytes = 16;

std::uint64_t number_in(const File& book, std::uint64_t entry, std::size_t offset,
                        std::size_t length) {
  std::uint64_t number = 0;
  for (const char byte : book.read_at(entry * kEntryBytes + offset, length))
    number = number << 8 | static_cast<unsigned char>(byte);
  return number;
}

class BookPlayer final : public Player {
 public:
  BookPlayer(std::shared_ptr<const File> book, std::unique_ptr<Player> searcher, std::uint64_t seed)
      : book_(std::move(book)), searcher_(std::move(searcher)), rng_(seed) {}

  void new_game() override { searcher_->new_game(); }

  Analysis think(const MoveRequest& question, const SearchObserver& observer) override {
    // A book has no scores, so it is not used for analysis.
    const bool analyses = question.limits.is_endless() || observer.lines > 1;
    const std::optional<Move> move =
        analyses ? std::nullopt : draw(Position::of(*question.state).board(), observer);
    return move ? Analysis::without_value(*move) : searcher_->think(question, observer);
  }

 private:
  std::uint64_t first_entry_from(std::uint64_t key) const {
    std::uint64_t low = 0;
    for (std::uint64_t high = book_->size() / kEntryBytes; low < high;) {
      const std::uint64_t middle = (low + high) / 2;
      number_in(*book_, middle, 0, 8) < key ? low = middle + 1 : high = middle;
    }
    return low;
  }

  std::optional<Move> draw(const Board& board, const SearchObserver& observer) {
    const std::uint64_t key = polyglot_key(board);
    std::optional<Move> chosen;
    std::uint64_t total = 0;
    for (std::uint64_t entry = first_entry_from(key); number_in(*book_, entry, 0, 8) == key;
         ++entry) {
      const auto bits = static_cast<int>(number_in(*book_, entry, 8, 2));
      const Move move = make_move(bits >> 6 & 63, bits & 63, static_cast<Kind>(bits >> 12));
      const std::uint64_t weight =
          board.is_legal(move) && observer.allows(move) ? number_in(*book_, entry, 10, 2) : 0;
      total += weight;
      if (weight > 0 && rng_.below(total) < weight) chosen = move;
    }
    return chosen;
  }

  std::shared_ptr<const File> book_;
  std::unique_ptr<Player> searcher_;
  Rng rng_;
};

}  // namespace

std::uint64_t polyglot_key(const Board& board) {
  std::uint64_t key = board.turn == kWhite ? kKeys[780] : 0;
  for (const Square square : Squares{board.occupied()})
    key ^= kKeys[128 * board.kind_at(square) + 64 * (board.side_at(square) == kWhite) + square];
  for (const Square rook : Squares{board.castling_rooks})
    key ^=
        kKeys[768 + 2 * index_of(board.side_at(rook)) + (rook < board.king(board.side_at(rook)))];
  if (board.passed_file >= 0) key ^= kKeys[772 + board.passed_file];
  return key;
}

PlayerFactory with_book(const Path& book, PlayerFactory searchers) {
  const auto file = std::make_shared<const File>(book, O_RDONLY);
  if (!is_regular_file(book) || file->size() == 0 || file->size() % kEntryBytes != 0)
    throw InputError("{} is no Polyglot book", printable(book.string()));
  return [file, searchers = std::move(searchers)](std::uint64_t seed) {
    return std::make_unique<BookPlayer>(file, searchers(seed), seed);
  };
}

}  // namespace ludus::chess
