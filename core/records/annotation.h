#pragma once

#include <map>

#include "core/records/format.h"

namespace ludus {

// What a player thinks of a position, for the first side.
struct Judgement {
  float value = 0;
  bool is_final = false;  // No move is left.
  std::optional<int> score{};
  std::optional<float> lead{};
  std::optional<int> plies_to_end{};  // Of a win that is proven, for either side.
};

enum class Severity { kNone, kInaccuracy, kMistake, kBlunder };

// Such as "Mistake. Nf3 was best."
std::string describe(Severity severity, std::string_view better_move);

struct MoveNote {
  explicit MoveNote(const Judgement& judgement) : after(judgement) {}

  Judgement after;
  Severity severity = Severity::kNone;
  MoveList better;  // From the position before the move. Empty unless the move has a severity.
};

// Gives a note for each move of the game, or none to leave the game as it is.
using Annotator = std::function<std::vector<MoveNote>(const FoundGame&)>;

// An optional interface of a RecordFormat.
class CanAnnotate {
 public:
  virtual ~CanAnnotate() = default;
  // Returns the file with the notes put into its games. Every byte that it had is kept.
  virtual std::string annotate(const std::string& name, std::string_view text,
                               const Catalog& catalog, const Annotator& annotator) const = 0;
};

// Text to put into a file, by the offsets of its bytes.
class Insertions {
 public:
  // Texts for the same offset keep the order in which they were added.
  void add(std::uint64_t offset, std::string text) { all_.emplace(offset, std::move(text)); }
  std::string applied_to(std::string_view text) const;

 private:
  std::multimap<std::uint64_t, std::string> all_;
};

}  // namespace ludus
