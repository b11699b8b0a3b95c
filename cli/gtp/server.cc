#include "cli/gtp/server.h"

#include <algorithm>
#include <map>

#include "cli/gtp/reports.h"
#include "cli/gtp/session.h"
#include "core/engines/console.h"
#include "core/players/openings.h"
#include "core/util/error.h"
#include "core/util/text.h"
#include "core/util/threads.h"

namespace ludus::cli::gtp {
namespace {

// Lizzie refuses a Leela Zero older than this.
constexpr const char* kVersion = "0.17";

// Canadian byo-yomi, as time_settings gives it.
struct TimeControl {
  int main = 0;
  int period = 0;
  int stones = 0;

  std::optional<Clock> clock(int seconds_left, int stones_left) const {
    if (period > 0 && stones == 0) return std::nullopt;
    if (stones_left > 0) return Clock{Seconds(seconds_left), Seconds(0), stones_left};
    if (stones == 0)
      return main > 0 || seconds_left > 0 ? std::optional(Clock{Seconds(seconds_left)})
                                          : std::nullopt;
    const Seconds per_move(1.0 * period / stones);
    return Clock{Seconds(seconds_left) + per_move, per_move, seconds_left == 0 ? 1 : 0};
  }
};

class Server {
 public:
  Server(const Game& game, const std::string& player) : session_(game, player) {
    add_basics();
    add_board_commands();
    add_playing_commands();
  }

  void run() {
    while (const std::optional<std::string> line =
               quitting_ ? std::nullopt : console_.read_line()) {
      words_ = split(std::string_view(*line).substr(0, line->find('#')));
      if (!words_.empty()) answer();
    }
  }

 private:
  void answer() {
    id_ = is_digit(words_[0][0]) && words_.size() > 1 ? words_[0] : "";
    if (!id_.empty()) words_.erase(words_.begin());
    streaming_ = false;
    try {
      const auto handler = handlers_.find(lower(words_[0]));
      if (handler == handlers_.end()) throw InputError("unknown command");
      const std::string result = handler->second();
      console_.write(streaming_ ? result + '\n' : fmt::format("={} {}\n\n", id_, result));
    } catch (const std::runtime_error& error) {
      console_.write(streaming_ ? "\n" : fmt::format("?{} {}\n\n", id_, printable(error.what())));
    }
  }

  std::string_view word(std::size_t index) const {
    if (index >= words_.size()) throw InputError("syntax error");
    return words_[index];
  }

  int number(std::size_t index) const {
    const double value = parse_number<double>(word(index)).value_or(-1);
    if (value < 0 || value > INT32_MAX) throw InputError("syntax error");
    return static_cast<int>(value);
  }

  void on(const std::string& command, std::function<void()> act) {
    handlers_[command] = [act = std::move(act)] { return act(), ""; };
  }

  void add_basics() {
    handlers_["protocol_version"] = [] { return "2"; };
    handlers_["name"] = [] { return "Ludus"; };
    handlers_["version"] = [] { return kVersion; };
    handlers_["known_command"] = [this] {
      return handlers_.contains(std::string(word(1))) ? "true" : "false";
    };
    handlers_["list_commands"] = [this] {
      std::vector<std::string> names;
      names.reserve(handlers_.size());
      for (const auto& [name, handler] : handlers_) names.push_back(name);
      return join(names, "\n");
    };
    on("quit", [this] { quitting_ = true; });
    // Any command ends an analysis, and GUIs send this one.
    on("stop", [] {});
  }

  void add_board_commands() {
    on("boardsize", [this] { session_.resize(number(1)); });
    on("clear_board", [this] {
      session_.clear();
      clocks_.fill(time_control_.clock(time_control_.main, 0));
    });
    on("komi", [this] { session_.set_komi(word(1)); });
    on("play", [this] { session_.play(session_.parse_side(word(1)), word(2)); });
    on("undo", [this] { session_.undo(); });
    handlers_["showboard"] = [this] {
      const std::string board = draw_board(session_.game(), *session_.state());
      return '\n' + board.substr(0, board.size() - 1);
    };
    handlers_["final_score"] = [this] { return final_score(*session_.state()); };
    if (!session_.state()->komi()) return;
    handlers_["fixed_handicap"] = handlers_["place_free_handicap"] = [this] {
      return session_.place_handicap(fmt::format("handicap={}", number(1)));
    };
    on("set_free_handicap", [this] {
      if (words_.size() < 3) throw InputError("bad vertex list");
      session_.place_handicap("black=" + join({words_.begin() + 1, words_.end()}, ","));
    });
    on("loadsgf",
       [this] { session_.load(word(1), words_.size() > 2 ? number(2) - 1 : INT32_MAX); });
    handlers_["final_status_list"] = [this] {
      return word(1) == "dead" || word(1) == "alive"
                 ? stones_by_status(*session_.state(), word(1) == "dead")
                 : "";
    };
  }

  void add_playing_commands() {
    on("time_settings", [this] {
      time_control_ = {number(1), number(2), number(3)};
      clocks_.fill(time_control_.clock(time_control_.main, 0));
    });
    on("time_left", [this] {
      clocks_[index_of(session_.parse_side(word(1)))] = time_control_.clock(number(2), number(3));
    });
    handlers_["genmove"] = [this] { return make_move(session_.parse_side(word(1)), {}); };
    for (const std::string prefix : {"lz-", "kata-"}) {
      handlers_[prefix + "analyze"] = [this] { return analyse(false); };
      handlers_[prefix + "genmove_analyze"] = [this] { return analyse(true); };
    }
  }

  // Nothing if there is no move to make.
  std::optional<Analysis> think(const Line& line, const Limits& limits,
                                const Watcher& watcher) const {
    const auto state = state_after(line, session_.game());
    MoveList moves;
    state->legal_moves(moves);
    if (moves.empty()) return std::nullopt;
    return session_.player().think({state.get(), &line, limits}, watcher);
  }

  std::string make_move(Side side, const Watcher& watcher) {
    if (session_.state()->outcome() && !session_.state()->komi()) return "pass";
    const Line line = session_.line_for(side);
    std::optional<Clock>& clock = clocks_[index_of(side)];
    const Stopwatch thinking;
    const Analysis analysis = think(line, {.clock = clock}, watcher).value();
    // Some clients never send time_left.
    if (clock && clock->moves_to_go == 0)
      clock->left = std::max(clock->left - thinking.elapsed(), Seconds(0)) + clock->increment;
    if (watcher.progress) watcher.progress(analysis);
    std::string name = state_after(line, session_.game())->name_of(analysis.move());
    session_.play(side, name);
    return name;
  }

  // The arguments are an optional colour and an interval in centiseconds, then keys with values.
  std::string analyse(bool then_move) {
    const bool names_side = words_.size() > 1 && contains("bBwW", words_[1].substr(0, 1));
    const Side side = names_side ? session_.parse_side(words_[1]) : session_.state()->to_move();
    const auto interval =
        std::ranges::find_if(words_, [](std::string_view each) { return is_digit(each[0]); });
    const Seconds gap(interval == words_.end() ? 1 : number(interval - words_.begin()) / 100.0);
    const Dialect kata = contains(join({words_.begin(), words_.end()}, " "), " ownership true")
                             ? Dialect::kKataGoWithOwnership
                             : Dialect::kKataGo;
    const Line line = session_.line_for(side);
    const auto state = state_after(line, session_.game());
    std::optional<Stopwatch> since_report;
    const auto report = [&](const Analysis& analysis) {
      if (since_report && since_report->elapsed() < gap) return;
      console_.write(analysis_line(*state, analysis,
                                   words_[0].starts_with("lz") ? Dialect::kLeelaZero : kata));
      since_report.emplace();
    };
    console_.write(fmt::format("={}\n", id_));
    streaming_ = true;
    if (then_move) return "play " + make_move(side, {.progress = report}) + '\n';
    const std::optional<Analysis> last =
        think(line, Limits::endless(), {[&] { return console_.has_input(); }, report});
    since_report.reset();
    if (last) report(*last);
    while (!console_.has_input()) pause(Seconds(0.005), {});
    return "";
  }

  Session session_;
  Console console_;
  std::map<std::string, std::function<std::string()>> handlers_;
  TimeControl time_control_;
  std::array<std::optional<Clock>, 2> clocks_;
  bool quitting_ = false;
  // Of the command in hand.
  std::vector<std::string_view> words_;
  std::string_view id_;
  bool streaming_ = false;
};

}  // namespace

void serve(const Game& game, const std::string& player) { Server(game, player).run(); }

}  // namespace ludus::cli::gtp
