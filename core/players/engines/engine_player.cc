#include "core/players/engines/engine_player.h"

#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {

EngineSettings::EngineSettings(PlayerSpec& spec)
    : command(parse_command(spec.argument)),
      limits(spec.take_limits()),
      slack(spec.take_number("timeout", 1, 86'400'000).value_or(limits.time ? 10'000 : 60'000) /
            1000.0) {}

EngineLink& EnginePlayer::link() {
  if (link_) return *link_;
  link_.emplace(settings_.command).expect_within(slack());
  greet(*link_);
  return *link_;
}

Analysis EnginePlayer::think(const MoveRequest& question, const SearchObserver& observer) {
  try {
    const Line line = question.line ? *question.line : Line{question.state->notation()};
    return ask(link(), *question.state, line, settings_.limits.with(question.limits, {}), observer);
  } catch (const Forfeit& forfeit) {
    if (!forfeit.resigned) end_program();
    throw;
  }
}

void EnginePlayer::new_game() {
  try {
    link().expect_within(slack());
    clear(link());
  } catch (const Forfeit&) {
    // The engine is started again for its first move, and forfeits then if it fails again.
    end_program();
  }
}

Move EnginePlayer::legal_move(const State& state, std::string_view text) {
  try {
    return state.parse_move(text);
  } catch (const InputError& error) {
    throw Forfeit(fmt::format("its move {} is illegal: {}", quote(text), error.what()));
  }
}

}  // namespace ludus
