#pragma once

#include "core/search/alphabeta/move_history.h"
#include "core/search/alphabeta/worker.h"

namespace ludus::alphabeta {

// Gives a tactical game's moves in stages: the table's move, the sound tactics, the quiet moves and
// the unsound tactics. A stage is listed only once it is reached, which most nodes never do.
template <typename Rules>
class StagedMoves {
 public:
  using Entry = MovePicker::Entry;

  StagedMoves(const Rules& rules, const Rules::Node& node, const MoveHistory& history, int ply,
              Move remembered)
      : rules_(rules), node_(node), history_(history), ply_(ply), remembered_(remembered) {}

  void ask(NetworkAdvice* guide, std::span<const Move> path) {
    guide_ = guide;
    path_ = path;
  }
  void skip_quiet() { wants_quiet_ = false; }
  // A tactic is sound if its exchange gains at least this.
  void only_sound_tactics(int least_gain = kEvenExchange) {
    least_gain_ = least_gain;
    wants_quiet_ = wants_unsound_ = false;
  }

  std::optional<Entry> next() {
    switch (stage_) {
      case Stage::kRemembered:
        stage_ = Stage::kListTactics;
        if (const std::optional<Entry> entry = wanted_remembered()) return entry;
        [[fallthrough]];
      case Stage::kListTactics:
        list_tactics();
        [[fallthrough]];
      case Stage::kTactics:
        while (const Entry* entry = next_listed()) {
          if (is_sound(*entry)) return *entry;
          if (wants_unsound_) unsound_.add(*entry);
        }
        list_quiet();
        [[fallthrough]];
      case Stage::kQuiet:
        if (const Entry* entry = wants_quiet_ ? next_listed() : nullptr) return *entry;
        begin(Stage::kUnsound);
        [[fallthrough]];
      case Stage::kUnsound:
        break;
    }
    return next_ < unsound_.size() ? std::optional(unsound_.begin()[next_++]) : std::nullopt;
  }

  // Whether the last move was one of the sound tactics.
  bool gave_sound_tactic() const { return stage_ == Stage::kTactics; }

 private:
  enum class Stage : std::uint8_t { kRemembered, kListTactics, kTactics, kQuiet, kUnsound };

  bool is_sound(const Entry& entry) const {
    return entry.order >= kGoodTactic && rules_.gains(node_, entry.move, least_gain_);
  }

  std::optional<Entry> wanted_remembered() const {
    if (remembered_ == kNoMove) return std::nullopt;
    const std::optional<Entry> entry = rules_.entry_of(node_, remembered_);
    return entry && (wants_unsound_ || is_sound(*entry)) ? entry : std::nullopt;
  }

  void begin(Stage stage) {
    stage_ = stage;
    next_ = 0;
    listed_.clear();
  }

  void list_tactics() {
    begin(Stage::kTactics);
    rules_.list_tactics(node_, listed_);
    history_.order(listed_, ply_);
  }

  void list_quiet() {
    begin(Stage::kQuiet);
    if (!wants_quiet_) return;
    rules_.list_quiet(node_, listed_);
    if (guide_) guide_->order(path_, listed_);
    history_.order(listed_, ply_);
  }

  const Entry* next_listed() {
    while (next_ < listed_.size()) {
      const Entry& entry = listed_.pick(next_++);
      if (entry.move != remembered_) return &entry;
    }
    return nullptr;
  }

  const Rules& rules_;
  const Rules::Node& node_;
  const MoveHistory& history_;
  int ply_;
  Move remembered_;
  NetworkAdvice* guide_ = nullptr;
  std::span<const Move> path_;
  Stage stage_ = Stage::kRemembered;
  bool wants_quiet_ = true;
  bool wants_unsound_ = true;
  int least_gain_ = kEvenExchange;
  int next_ = 0;
  MovePicker listed_;
  MovePicker unsound_;
};

}  // namespace ludus::alphabeta
