#include "core/arena/review.h"

#include <algorithm>
#include <cmath>
#include <ranges>

namespace ludus {
namespace {

constexpr std::size_t kLongestLine = 8;

// The least that an inaccuracy, a mistake and a blunder cost.
using Bounds = std::array<float, 3>;
constexpr Bounds kChances = {0.05F, 0.1F, 0.15F};
constexpr Bounds kPointsOn19Lines = {2, 4, 7};

Severity severity_by(const Bounds& bounds, float loss) {
  return static_cast<Severity>(std::ranges::upper_bound(bounds, loss) - bounds.begin());
}

// In a close game of Go every point swings the chances, and in a decided one none does. So a move
// must be bad by both measures, or four times as bad by one.
Severity severity_of(const MoveNote& note, const Grid& grid) {
  constexpr float kAlone = 0.25F;
  if (!note.points) return severity_by(kChances, note.cost);
  const float points = *note.points * 19 / grid.rows;
  return std::max(
      {std::min(severity_by(kChances, note.cost), severity_by(kPointsOn19Lines, points)),
       severity_by(kChances, kAlone * note.cost), severity_by(kPointsOn19Lines, kAlone * points)});
}

}  // namespace

Reviewer::Reviewer(const Game& game, Line line, Search glance, Search closer)
    : game_(game),
      line_(std::move(line)),
      glance_(std::move(glance)),
      closer_(std::move(closer)),
      state_(state_after(line_, game)),
      now_(look(glance_, *state_, line_)) {}

Reviewer::Judged Reviewer::look(const Search& search, const State& state, const Line& line) {
  MoveList moves;
  state.legal_moves(moves);
  // A record may play on past an outcome that has to be claimed or agreed.
  if (moves.empty()) return {{state.outcome()->value_for(Side::kFirst), /*is_final=*/true}};
  const Analysis analysis = search(state, line);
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

Reviewer::Judged Reviewer::look_after(const Search& search, Move move) const {
  const auto next = state_->clone();
  Line line = line_;
  next->play(line.moves.emplace_back(move));
  return look(search, *next, line);
}

Reviewer::Finding Reviewer::judge(Move move) {
  Judged next = look_after(glance_, move);
  Finding finding = compare(move, now_, now_.judgement, next.judgement);
  if (closer_ && finding.note.severity != Severity::kNone) finding = look_again(move);
  state_->play(line_.moves.emplace_back(move));
  now_ = std::move(next);
  return finding;
}

// Both moves are judged from the position after them, so a bias for the side to move cancels out.
Reviewer::Finding Reviewer::look_again(Move move) const {
  const Judged before = look(closer_, *state_, line_);
  const Move best = before.best_line.front();
  const Judgement after = look_after(closer_, move).judgement;
  return compare(move, before, move == best ? after : look_after(closer_, best).judgement, after);
}

// The search's own choice can seem to lose only because the next search sees further.
Reviewer::Finding Reviewer::compare(Move move, const Judged& before, const Judgement& standard,
                                    const Judgement& after) const {
  const Move best = before.best_line.front();
  const float sign = move == best ? 0 : sign_of(state_->to_move());
  MoveNote note(after);
  note.cost = std::max(0.0F, sign * (standard.value - after.value) / 2);
  if (standard.lead && after.lead)
    note.points = std::max(0.0F, sign * (*standard.lead - *after.lead));
  note.severity = severity_of(note, game_.traits().grid);
  if (note.severity != Severity::kNone) note.better = before.best_line;
  return {note, before.judgement, best};
}

double accuracy_of(const MoveNote& note) {
  constexpr double kCostThatHalves = 0.16;
  return std::exp2(-note.cost / kCostThatHalves);
}

std::vector<MoveNote> review(const Record& record, const Game& game, Player& player,
                             const Cancelled& cancelled) {
  player.new_game();
  Reviewer reviewer(game, {record.start()}, [&](const State& state, const Line& line) {
    return player.think({&state, &line}, {cancelled});
  });
  std::vector<MoveNote> notes;
  for (const Move move : moves_in(record)) {
    if (cancelled()) return {};
    notes.push_back(reviewer.judge(move).note);
  }
  return notes;
}

}  // namespace ludus
