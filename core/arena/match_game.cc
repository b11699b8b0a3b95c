#include "core/arena/match_game.h"

#include "core/game/mating.h"
#include "core/game/territory.h"
#include "core/players/ending.h"
#include "core/search/alphabeta/scores.h"
#include "core/util/log.h"

namespace ludus {
namespace {

// For the mover: points where a game counts them, and otherwise pawns.
std::string score_in(const Analysis& analysis) {
  if (const std::optional<int> plies = analysis.candidates.front().plies_to_end)
    return fmt::format("{}M{}", analysis.value > 0 ? '+' : '-', *plies);
  if (analysis.lead()) return fmt::format("{:+.2f}", *analysis.lead());
  const int score = analysis.score().value_or(alphabeta::score_of(analysis.value));
  return fmt::format("{:+.2f}", analysis.exact ? score : score / 100.0);
}

// As Cute Chess writes it, such as "+0.35/12 0.051s".
std::string remark_on(const Analysis& analysis, Seconds thinking) {
  std::string time = fmt::format("{:.3f}s", thinking.count());
  if (!analysis.has_value) return time;
  return fmt::format("{}/{} {}", score_in(analysis), analysis.depth, time);
}

}  // namespace

MatchGame::MatchGame(const Game& game, const Line& opening, Side side_of_a,
                     const Match::Options& options)
    : game_(&game),
      options_(&options),
      state_(state_after(opening, game)),
      line_(opening),
      record_(start_record(game, opening.start, opening.moves)),
      side_of_a_(side_of_a) {
  if (options.clock) clocks_.fill(GameClock(*options.clock));
}

bool MatchGame::over() const {
  return record_.ending() != v1::ENDING_UNSPECIFIED || state_->outcome() ||
         std::ssize(line_.moves) >= kLongestGame;
}

MoveRequest MatchGame::question() const {
  std::optional<Clock> clock;
  if (options_->clock) {
    clock = clocks_[mover()]->for_search();
    clock->opponents_left = clocks_[1 - mover()]->left().main;
  }
  return {state_.get(), &line_, {.clock = clock}, /*move_only=*/true};
}

void MatchGame::follow(const Player& player, Analysis analysis, Seconds thinking) {
  if (std::optional<GameClock>& clock = clocks_[mover()]) {
    if (thinking > clock->allowance()) {
      mover_loses(v1::ENDING_TIME, "its time ran out");
      return;
    }
    clock->spend(thinking);
  }
  if (player.ownership())
    end_as_people_do(*state_, player.ownership(), player.resign_value(), {}, analysis);
  if (analysis.resigns) {
    mover_loses(v1::ENDING_RESIGNATION, "it resigns");
    return;
  }
  state_->play(analysis.move());
  line_.moves.push_back(analysis.move());
  record_.add_moves(number_of(analysis.move()));
  if (options_->comments) comment(remark_on(analysis, thinking));
  if (!options_->progress) return;
  ++options_->progress->moves;
  options_->progress->games += over();
}

void MatchGame::mover_loses(v1::Ending ending, const std::string& cause) {
  const Side winner = other(state_->to_move());
  const bool is_draw = ending == v1::ENDING_TIME && !can_win(*game_, *state_, winner);
  const std::string remark = is_draw ? cause + ", but its opponent has too little to win" : cause;
  end({is_draw ? std::nullopt : std::optional(winner), ""}, ending, remark);
  if (options_->progress) ++options_->progress->games;
  if (ending != v1::ENDING_RESIGNATION)
    log::warn("player {} {} after {} moves: {}", mover() == 0 ? 'A' : 'B',
              is_draw ? "draws" : "loses", line_.moves.size(), remark);
}

bool MatchGame::awaits_agreement() const {
  const std::optional<Outcome> outcome = state_->outcome();
  return record_.ending() == v1::ENDING_UNSPECIFIED && outcome && outcome->awaits_agreement;
}

void MatchGame::count_without(const std::vector<int>& dead) {
  const Outcome outcome = territory_of(*state_)->count_without(dead).outcome;
  record_.set_margin(outcome.margin.value_or(0));
  end(outcome, v1::ENDING_RULES,
      fmt::format("scored {:+} with {} dead stones removed", record_.margin(), dead.size()));
}

void MatchGame::end(const Outcome& outcome, v1::Ending ending, const std::string& remark) {
  record_.set_result(result_of(outcome));
  record_.set_ending(ending);
  comment(remark);
}

void MatchGame::comment(const std::string& text) {
  v1::Comment& added = *record_.add_comments();
  added.set_ply(record_.moves_size());
  added.set_text(text);
}

Record MatchGame::finish() {
  if (record_.ending() == v1::ENDING_UNSPECIFIED) {
    finish_record(record_, *state_);
    const std::optional<Outcome> outcome = state_->outcome();
    record_.set_ending(outcome ? v1::ENDING_RULES : v1::ENDING_LENGTH);
    if (options_->comments) comment(outcome ? std::string(outcome->reason) : "it is too long");
  }
  return std::move(record_);
}

}  // namespace ludus
