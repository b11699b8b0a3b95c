#pragma once

#include "core/game/catalog.h"
#include "core/records/input.h"
#include "core/records/record.h"

namespace ludus {

// Why a game cannot be used.
struct Skip {
  std::string_view reason;  // One of a few fixed phrases, by which skipped games are counted.
  std::string detail;
};

namespace reason {
constexpr std::string_view kBadPosition = "bad start position";
constexpr std::string_view kConflict = "conflicting results";
constexpr std::string_view kCutShort = "cut short";
constexpr std::string_view kIllegalMove = "illegal move";
constexpr std::string_view kMalformed = "malformed";
constexpr std::string_view kNoMoves = "no moves";
constexpr std::string_view kOtherVariant = "another game or variant";
constexpr std::string_view kOverLimit = "over a limit";
}  // namespace reason

// A game in a file. If it is skipped, the record has its details but not all of its moves.
struct FoundGame {
  std::string place;
  Record record{};
  int written_moves = 0;  // On the main line, whether legal or not.
  std::optional<double> komi{};
  std::optional<Skip> skip{};
  std::string guessed_charset{};  // Empty if the file declares its own, or is in UTF-8.
  std::uint64_t end = 0;          // In PGN and SGF, the offset after it. SGF's is in UTF-8.

  // Only the first fault is kept, because later ones usually follow from it.
  void reject(std::string_view why, std::string detail) {
    if (!skip) skip = {why, std::move(detail)};
  }
};

using GameSink = std::function<void(FoundGame&)>;

// A kind of file that holds games. Thread-safe.
class RecordFormat {
 public:
  virtual ~RecordFormat() = default;

  // With its dot.
  virtual std::string_view extension() const = 0;
  // Judges by a file's first few thousand bytes.
  virtual bool recognises(std::string_view head, const Catalog& catalog) const = 0;
  // A bad game goes to the sink as skipped, and reading goes on with the next.
  virtual void read(Input& input, const Catalog& catalog, const GameSink& sink) const = 0;

  virtual bool can_write(const Game& /*game*/) const { return false; }
  // Games may be written one after another. The record must be legal.
  virtual std::string write(const Record& /*record*/, const Game& /*game*/) const { return {}; }
};

}  // namespace ludus
