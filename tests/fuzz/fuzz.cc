#include "tests/fuzz/fuzz.h"

#include <algorithm>

#include "core/records/annotation.h"
#include "core/records/editing.h"
#include "core/records/reader.h"
#include "core/util/error.h"
#include "core/util/text.h"
#include "games/catalog.h"

namespace ludus {
namespace {

void check_game(const FoundGame& found) {
  const Record& record = found.record;
  require(Record().ParseFromString(record.SerializeAsString()), "its texts are UTF-8");
  if (found.skip) return;
  const Game& game = shipped_games().game(record.game());
  try {
    check_record(game, record);
  } catch (const InputError& error) {
    require(false, error.what());
  }
  const std::string text = writer_for(game, shipped_games()).write(record, game);
  Input input = Input::of_text("copy", text);
  int copies = 0;
  read_games(input, shipped_games(), [&](FoundGame& copy) {
    ++copies;
    require(!copy.skip, "the copy is usable");
    require(std::ranges::equal(copy.record.moves(), record.moves()), "the copy has the same moves");
    require(copy.record.result() == record.result(), "the copy has the same result");
  });
  require(copies == 1, "it reads back as one game");
}

// Notes on every move must leave the games as they were.
void check_annotating(const RecordFormat& format, std::string_view bytes) {
  const auto* annotates = dynamic_cast<const CanAnnotate*>(&format);
  if (!annotates) return;
  const auto annotated = [&](std::string_view text, std::vector<MoveList>& games) {
    return annotates->annotate("input", text, shipped_games(), [&](const FoundGame& found) {
      std::vector<MoveNote> notes;
      if (found.skip) return notes;
      for (const Move move : games.emplace_back(moves_in(found.record))) {
        MoveNote& note = notes.emplace_back(Judgement());
        note.severity = Severity::kMistake;
        note.better = {move};
      }
      return notes;
    });
  };
  std::vector<MoveList> before;
  std::vector<MoveList> after;
  annotated(annotated(bytes, before), after);
  require(before == after, "an annotated file has the same games");
}

// Each node gets a note and a move, and the last variation is removed.
void check_editing(const RecordFormat& format, std::string_view bytes) {
  const auto* editable = dynamic_cast<const HasVariations*>(&format);
  const std::string text = editable ? editable->decoded(bytes) : "";
  const std::unique_ptr<WrittenRecord> record = open_record(text, shipped_games());
  if (!record) return;
  RecordTree& tree = record->tree;
  require(v1::RecordTree().ParseFromString(tree.data().SerializeAsString()), "its tree is UTF-8");
  v1::TreeEdits edits;
  int kept = std::min(tree.size(), 200);
  if (tree[tree.size() - 1].variation()) {
    edits.add_removed(tree.size() - 1);
    kept = std::min(kept, tree.size() - 1);
  }
  for (int node = 0; node < kept; ++node) {
    (*edits.mutable_notes())[node] = "a note";
    const auto state = tree.state_at(node);
    MoveList moves;
    state->legal_moves(moves);
    if (moves.empty()) continue;
    v1::AddedMove& added = *edits.add_added();
    added.set_parent(node);
    added.set_move(state->name_of(moves.front()));
  }
  const EditedText edited = edit_record(text, edits, shipped_games());
  require(!edited.losses.empty() || contains(edited.text, "a note"),
          "a note is kept, or its loss told");
}

}  // namespace
}  // namespace ludus

void fuzz_format(std::string_view extension, std::string_view bytes) {
  using namespace ludus;
  for (const auto& format : shipped_games().formats()) {
    if (format->extension() != extension || !format->recognises(bytes, shipped_games())) continue;
    Input input = Input::of_text("input", bytes);
    format->read(input, shipped_games(), [](FoundGame& found) {
      if (found.record.moves().empty()) found.reject(reason::kNoMoves, "");
      check_game(found);
    });
    check_annotating(*format, bytes);
    check_editing(*format, bytes);
  }
}

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name for it.
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  try {
    fuzz({bytes, size});
  } catch (const ludus::InputError&) {
    return 0;
  }
  return 0;
}
