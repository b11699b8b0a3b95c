#include "cli/protocols/uci/server.h"

#include <atomic>

#include "cli/protocols/console.h"
#include "cli/protocols/uci/messages.h"
#include "cli/protocols/uci/strength.h"
#include "core/arena/openings.h"
#include "core/players/player_spec.h"
#include "core/util/error.h"
#include "core/util/text.h"
#include "core/util/threads.h"
#include "games/chess/moves.h"
#include "games/chess/position.h"

namespace ludus::chess::uci {
namespace {

constexpr std::string_view kGreeting = R"(id name Ludus
id author the Ludus authors
option name Threads type spin default 1 min 1 max 1024
option name Hash type spin default 64 min 1 max 65536
option name MultiPV type spin default 1 min 1 max 256
option name Move Overhead type spin default 10 min 0 max 5000
option name Ponder type check default false
option name SyzygyPath type string default <empty>
option name BookFile type string default <empty>
option name EvalFile type string default <empty>
option name UCI_Chess960 type check default false
option name UCI_LimitStrength type check default false
option name UCI_Elo type spin default {0} min {0} max {1}
option name UCI_ShowWDL type check default false
uciok
)";

// UCI asks that unknown words before a command be passed over.
Words from_command(Words words) {
  static constexpr std::array<std::string_view, 11> kCommands = {
      "uci",      "debug", "isready", "setoption", "register", "ucinewgame",
      "position", "go",    "stop",    "ponderhit", "quit"};
  words.erase(words.begin(), std::ranges::find_first_of(words, kCommands));
  return words;
}

// Commands are read on the main thread while a search runs on another.
class Server {
 public:
  Server(const Game& game, std::string spec, std::string limited)
      : game_(game), spec_(std::move(spec)), limited_spec_(std::move(limited)) {
    make_player({});
  }

  void run() {
    while (const std::optional<std::string> line = console_.read_line()) {
      const Words words = from_command(split(*line));
      if (!words.empty() && words[0] == "quit") return;
      try {
        Console::expect_whole(*line);
        if (!words.empty()) obey(words, *line);
      } catch (const InputError& error) {
        console_.write(fmt::format("info string error: {}\n", error.what()));
        if (!words.empty() && words[0] == "go") console_.write("bestmove (none)\n");
      }
    }
    finish_search();
  }

 private:
  void obey(const Words& words, std::string_view line) {
    const std::string_view command = words[0];
    if (command == "uci")
      console_.write(fmt::format(kGreeting, Strength::kLowestElo, Strength::kHighestElo));
    if (command == "isready") console_.write("readyok\n");
    if (command == "stop") search_ = {};
    if (command == "ponderhit") pondering_ = false;
    if (command == "setoption" || command == "ucinewgame" || command == "position" ||
        command == "go")
      finish_search();
    if (command == "setoption") set_option(line);
    if (command == "ucinewgame") player_->new_game();
    if (command == "position") {
      // After an invalid position the engine answers no move, and not one for the previous
      // position.
      position_.reset();
      position_ = parse_position(words, style_.chess960);
    }
    if (command == "go") go(words);
  }

  // Waits for a search that will end by itself, and stops any other.
  void finish_search() {
    if (endless_ || pondering_) search_.request_stop();
    if (search_.joinable()) search_.join();
  }

  void make_player(const PlayerSpec::Keys& hints) {
    PlayerSpec::Keys keys = hints;
    if (limits_strength_) keys["temperature"] = fmt::format("{}", strength_.temperature());
    player_ = parse_player(limits_strength_ ? limited_spec_ : spec_, game_, keys)(fresh_seed());
    player_->new_game();
    hints_ = hints;
  }

  void set_option(std::string_view line) {
    const std::size_t start = std::min(line.find("name "), line.size());
    const std::size_t end = std::min(line.find(" value", start), line.size());
    const std::string name =
        lower(trim(line.substr(start, end - start).substr(std::min<std::size_t>(4, end - start))));
    const std::string value(trim(line.substr(std::min(end + 6, line.size()))));
    const int number = parse_number<int>(value).value_or(0);
    const std::map<std::string, std::string> keys = {{"threads", "threads"},
                                                     {"hash", "hash"},
                                                     {"syzygypath", "syzygy"},
                                                     {"bookfile", "book"},
                                                     {"evalfile", "model"}};
    if (keys.contains(name)) {
      PlayerSpec::Keys hints = hints_;
      hints[keys.at(name)] = value;
      if (value.empty() || value == "<empty>") hints.erase(keys.at(name));
      make_player(hints);
    } else if (name == "uci_limitstrength") {
      limits_strength_ = lower(value) == "true";
      make_player(hints_);
    } else if (name == "uci_elo") {
      strength_ = Strength(number);
      make_player(hints_);
    } else if (name == "multipv") {
      style_.lines = std::clamp(number, 1, 256);
    } else if (name == "move overhead") {
      overhead_ = Seconds(std::clamp(number, 0, 5000) / 1000.0);
    } else if (name == "uci_chess960" || name == "uci_showwdl") {
      (name == "uci_chess960" ? style_.chess960 : style_.show_wdl) = lower(value) == "true";
    } else if (name != "ponder") {
      throw InputError("there is no option {}", quote(name));
    }
  }

  void go(const Words& words) {
    std::shared_ptr<const State> state = position_ ? state_after(*position_, game_) : nullptr;
    Go command = parse_go(words, state ? *state : *game_.start(""), overhead_);
    if (limits_strength_) command.limits = command.limits.with(strength_.limits_of_move(rng_), {});
    endless_ = command.infinite;
    pondering_ = command.ponder;
    search_ = std::jthread([this, state, command](const std::stop_token& stop) {
      try {
        if (state && count_moves(Position::of(*state).board()) > 0) {
          search(*state, command, stop);
        } else {
          answer_without_moves(state.get(), command, stop);
        }
      } catch (const std::exception& error) {
        console_.write(
            fmt::format("info string error: {}\nbestmove (none)\n", printable(error.what())));
      }
    });
  }

  // Whether the client lets the search end.
  bool may_answer(const Go& command, const std::stop_token& stop) const {
    return stop.stop_requested() || (command.ponder ? !pondering_ : !command.infinite);
  }

  void answer_without_moves(const State* state, const Go& command, const std::stop_token& stop) {
    if (state)
      console_.write(Position::of(*state).board().checkers() ? "info depth 0 score mate 0\n"
                                                             : "info depth 0 score cp 0\n");
    while (!may_answer(command, stop)) pause(Seconds(0.002), stop);
    console_.write("bestmove (none)\n");
  }

  void search(const State& state, const Go& command, const std::stop_token& stop) {
    const Stopwatch clock;
    const auto report = [&](const Analysis& analysis) {
      console_.write(info_lines(state, analysis, clock.elapsed(), style_));
    };
    const auto think = [&](const Limits& limits, const Cancelled& cancelled) {
      return player_->think({&state, &*position_, limits},
                            {cancelled, report, style_.lines, command.moves});
    };
    std::optional<Analysis> analysis;
    if (command.infinite || command.ponder) {
      const Cancelled over = [&] { return may_answer(command, stop); };
      // What deeper pondering left in the table would make a weakened player stronger.
      const bool weakened = limits_strength_ && command.ponder;
      analysis = think(weakened ? Limits{.depth = command.limits.depth} : Limits::endless(), over);
      while (!over()) pause(Seconds(0.002), stop);
    }
    // After a ponder hit the clock starts, and the player goes on with its tree or its table.
    if (!analysis || !stop.stop_requested())
      analysis = think(command.limits, [&] { return stop.stop_requested(); });
    report(*analysis);
    console_.write(best_move_line(state, *analysis, style_));
  }

  const Game& game_;
  std::string spec_;
  std::string limited_spec_;
  PlayerSpec::Keys hints_;
  bool limits_strength_ = false;
  Strength strength_{Strength::kLowestElo};
  Rng rng_{fresh_seed()};
  std::unique_ptr<Player> player_;
  Console console_;
  Style style_;
  Seconds overhead_{0.01};
  std::optional<Line> position_ = Line{};
  bool endless_ = false;
  std::atomic<bool> pondering_ = false;
  std::jthread search_;
};

}  // namespace
}  // namespace ludus::chess::uci

void ludus::serve_uci(const Game& chess, const std::string& player, const std::string& limited) {
  chess::uci::Server(chess, player, limited).run();
}
