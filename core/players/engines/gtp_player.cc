#include "core/players/engines/gtp_player.h"

#include <algorithm>
#include <numeric>

#include "core/game/territory.h"
#include "core/players/engines/engine_player.h"
#include "core/players/engines/gtp_report.h"
#include "core/util/error.h"
#include "core/util/log.h"
#include "core/util/text.h"

namespace ludus {
namespace {

class GtpPlayer final : public EnginePlayer {
 public:
  GtpPlayer(EngineSettings settings, const Game& game, bool labels)
      : EnginePlayer(std::move(settings)), game_(game), labels_(labels) {}

  std::optional<std::vector<int>> dead_cells(const Line& game) override {
    try {
      catch_up(link(), game);
      link().expect_within(slack());
      const std::optional<std::string> names = try_command(link(), "final_status_list dead");
      if (!names) return std::nullopt;
      const auto empty_board = game_.start("");
      std::vector<int> cells;
      for (const std::string_view name : split(*names))
        cells.push_back(empty_board->cells_of(legal_move(*empty_board, name)).to.value_or(-1));
      std::erase(cells, -1);
      return cells;
    } catch (const Forfeit&) {
      end_program();
      return std::nullopt;
    }
  }

 private:
  // Nothing if the engine refuses.
  static std::optional<std::string> try_command(EngineLink& link, const std::string& text) {
    link.send(text);
    std::string line;
    while (!line.starts_with('=') && !line.starts_with('?')) line = link.receive();
    std::string answer;
    for (; !line.empty(); line = link.receive()) link.append(answer, line);
    if (answer.starts_with('?')) return std::nullopt;
    return std::string(trim(answer.substr(1)));
  }

  static std::string command(EngineLink& link, const std::string& text) {
    std::optional<std::string> answer = try_command(link, text);
    if (!answer) throw Forfeit("it refuses " + quote(text));
    return std::move(*answer);
  }

  void greet(EngineLink& link) override {
    known_.reset();
    command(link, fmt::format("boardsize {}", game_.traits().grid.rows));
    if (!labels_) return;
    for (const char* dialect : {"lz", "kata"}) {
      if (try_command(link, fmt::format("known_command {}-genmove_analyze", dialect)) == "true")
        dialect_ = dialect;
    }
  }

  void clear(EngineLink& /*link*/) override { known_.reset(); }

  // GTP itself has no command for rules, and an engine may know neither of these.
  static void tell_rules(EngineLink& link, const Territory& territory) {
    const std::string rules = territory.rules_name();
    if (!rules.empty() && !try_command(link, "kata-set-rules " + rules))
      try_command(link, "kgs-rules " + replace_all(rules, "-", "_"));
    command(link, fmt::format("komi {}", territory.komi()));
  }

  void set_up(EngineLink& link, const std::string& start) {
    const auto standard = game_.start("");
    const auto wanted = game_.start(start);
    command(link, "clear_board");
    const Territory* territory = territory_of(*wanted);
    if (territory) tell_rules(link, *territory);
    known_ = Line{start};
    clock_is_set_ = false;
    if (wanted->hash() == standard->hash()) return;
    if (!territory)
      throw InputError("GTP cannot set up a position of {}; give it as moves", game_.name());
    MoveList moves;
    standard->legal_moves(moves);
    for (const Move move : moves) {
      const std::optional<int> cell = standard->cells_of(move).to;
      if (const auto stone = cell ? wanted->piece_at(*cell) : std::nullopt)
        command(link,
                fmt::format("play {} {}", game_.name_of(stone->side), standard->name_of(move)));
    }
  }

  // Tells the engine the moves that it has not seen.
  void catch_up(EngineLink& link, const Line& line) {
    link.expect_within(slack());
    // The engine's last move was not played if it is a teacher.
    if (known_ && !known_->moves.empty() && !line.moves_since(*known_) && labels_ &&
        try_command(link, "undo"))
      known_->moves.pop_back();
    if (!known_ || !line.moves_since(*known_)) set_up(link, line.start);
    const auto state = game_.start(line.start);
    for (std::size_t ply = 0; ply < line.moves.size(); state->play(line.moves[ply++])) {
      if (ply < known_->moves.size()) continue;
      const std::string text = fmt::format("play {} {}", game_.name_of(state->to_move()),
                                           state->name_of(line.moves[ply]));
      // Some engines make a forced pass by themselves, and then refuse the command.
      forced_pass(*state) ? void(try_command(link, text)) : void(command(link, text));
    }
    known_ = line;
  }

  // GTP counts whole seconds and has no increment, so 0.1 s a move is told as 10 moves in a second.
  // An engine may not know these commands.
  void tell_time(EngineLink& link, Side side, const Limits& limits) {
    if (!limits.timed()) return;
    const std::int64_t milliseconds =
        std::max<std::int64_t>(1, std::llround(1000 * limits.time.value_or(Seconds(0)).count()));
    const std::int64_t stones = limits.clock ? 0 : 1000 / std::gcd(milliseconds, 1000);
    const std::int64_t seconds = limits.clock
                                     ? std::max<std::int64_t>(1, limits.clock->left.count())
                                     : milliseconds * stones / 1000;
    if (!std::exchange(clock_is_set_, true))
      try_command(link, limits.clock ? fmt::format("time_settings {} 0 0", seconds)
                                     : fmt::format("time_settings 0 {} {}", seconds, stones));
    try_command(link, fmt::format("time_left {} {} {}", game_.name_of(side), seconds, stones));
  }

  void note_time(Seconds taken, const Limits& limits) {
    constexpr int kLateMovesToWarnOf = 3;
    if (!limits.time || taken < 2 * *limits.time + Seconds(0.05) ||
        ++late_moves_ != kLateMovesToWarnOf)
      return;
    log::warn(
        "a GTP engine takes {:.2f} s for a move of {:.3g} s; limit it in its own command, or the "
        "match is unequal",
        taken.count(), limits.time->count());
  }

  Analysis ask(EngineLink& link, const State& state, const Line& line, const Limits& limits,
               const SearchObserver& /*observer*/) override {
    if (const std::optional<Move> pass = forced_pass(state)) return Analysis::without_value(*pass);
    catch_up(link, line);
    tell_time(link, state.to_move(), limits);
    link.expect_within(timeout_for(limits, slack()));
    const Stopwatch clock;
    const std::string_view side = game_.name_of(state.to_move());
    std::optional<Analysis> report;
    const std::string answer = dialect_.empty() ? command(link, fmt::format("genmove {}", side))
                                                : analysed_move(link, state, report);
    if (lower(answer) == "resign") throw Forfeit("it resigns", true);
    known_->moves.push_back(legal_move(state, answer));
    note_time(clock.elapsed(), limits);
    if (!report) return Analysis::without_value(known_->moves.back());
    report->put_first(known_->moves.back());
    return *report;
  }

  // The engine reports every 10 ms, and the last report counts.
  std::string analysed_move(EngineLink& link, const State& state,
                            std::optional<Analysis>& report) const {
    const bool is_leela = dialect_ == "lz";
    link.send(fmt::format("{}-genmove_analyze {} 1{}", dialect_, game_.name_of(state.to_move()),
                          is_leela ? "" : " ownership true"));
    std::string line;
    while (!line.starts_with('=') && !line.starts_with('?')) line = link.receive();
    std::string move;
    for (; !line.empty(); line = link.receive()) {
      if (line.starts_with("play ")) move = trim(line.substr(line.find(' ')));
      if (auto newer = read_gtp_report(line, state, game_.traits().grid.cells(), is_leela))
        report = std::move(newer);
    }
    if (move.empty()) throw Forfeit(fmt::format("its {}-genmove_analyze gives no move", dialect_));
    return move;
  }

  const Game& game_;
  bool labels_;
  std::string dialect_;        // Of its analysis commands, where those are used.
  std::optional<Line> known_;  // What stands on the engine's board.
  bool clock_is_set_ = false;
  std::int64_t late_moves_ = 0;
};

}  // namespace

PlayerFactory gtp_factory(PlayerSpec& spec, const Game& game) {
  const EngineSettings settings(spec);
  if (settings.limits.visits || settings.limits.depth)
    throw InputError(
        "GTP cannot limit visits or depth; put the engine's own options in its command");
  const bool labels = spec.take_flag("labels").value_or(false);
  return [settings, &game, labels](std::uint64_t /*seed*/) {
    return std::make_unique<GtpPlayer>(settings, game, labels);
  };
}

}  // namespace ludus
