#pragma once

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

// Such a sentence in a comment, from an earlier review.
struct Reproach {
  Severity severity;
  std::string_view better_move;
  std::string_view sentence;
};
std::optional<Reproach> find_reproach(std::string_view comment);

struct MoveNote {
  explicit MoveNote(const Judgement& judgement) : after(judgement) {}

  Judgement after;
  float cost = 0;               // How much of the mover's chance to win it gave away, from 0 to 1.
  std::optional<float> points;  // And how many points, if the player judges those.
  Severity severity = Severity::kNone;
  MoveList better;  // From the position before the move. Empty unless the move has a severity.
};

// Gives a note for each move of the game, or none to leave the game as it is.
using Annotator = std::function<std::vector<MoveNote>(const FoundGame&)>;

// An optional interface of a RecordFormat.
class CanAnnotate {
 public:
  virtual ~CanAnnotate() = default;
  // Returns the file with the notes put into its games. They replace those of an earlier review,
  // and all else is kept.
  virtual std::string annotate(const std::string& name, std::string_view text,
                               const Catalog& catalog, const Annotator& annotator) const = 0;
};

}  // namespace ludus
