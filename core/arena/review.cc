#include "core/arena/review.h"

#include <ranges>

namespace ludus {
namespace {

constexpr std::size_t kLongestLine = 8;

// Values run from -1 to 1, so these are 5, 10 and 15 points of the chance to win.
Severity severity_of(float loss) {
  if (loss >= 0.3F) return Severity::kBlunder;
  if (loss >= 0.2F) return Severity::kMistake;
  return loss >= 0.1F ? Severity::kInaccuracy : Severity::kNone;
}

struct Judged {
  Judgement judgement;
  MoveList best_line{};
};

Judged judge(const State& state, const Line& line, Player& player, const Cancelled& cancelled) {
  MoveList moves;
  state.legal_moves(moves);
  // A record may play on past an outcome that has to be claimed or agreed.
  if (moves.empty()) return {{state.outcome()->value_for(Side::kFirst), /*is_final=*/true}};
  const Analysis analysis = player.think({&state, &line}, {cancelled});
  if (!analysis.has_value) throw Forfeit("it gives no values");
  const float sign = sign_of(state.to_move());
  const Analysis::Candidate& best = analysis.candidates.front();
  Judged judged{{sign * analysis.value}, {best.move}};
  if (best.lead) judged.judgement.lead = sign * *best.lead;
  if (best.score) judged.judgement.score = static_cast<int>(sign) * *best.score;
  judged.judgement.plies_to_end = best.plies_to_end;
  for (const Move move : best.line | std::views::take(kLongestLine - 1))
    judged.best_line.push_back(move);
  return judged;
}

}  // namespace

std::vector<MoveNote> review(const Record& record, const Game& game, Player& player,
                             const Cancelled& cancelled) {
  player.new_game();
  Line line{record.start()};
  const auto state = game.start(line.start);
  Judged before = judge(*state, line, player, cancelled);
  std::vector<MoveNote> notes;
  for (const Move move : moves_in(record)) {
    if (cancelled()) return {};
    const Side mover = state->to_move();
    state->play(line.moves.emplace_back(move));
    Judged after = judge(*state, line, player, cancelled);
    MoveNote& note = notes.emplace_back(after.judgement);
    if (move != before.best_line.front())
      note.severity = severity_of(sign_of(mover) * (before.judgement.value - note.after.value));
    if (note.severity != Severity::kNone) note.better = before.best_line;
    before = std::move(after);
  }
  return notes;
}

}  // namespace ludus
