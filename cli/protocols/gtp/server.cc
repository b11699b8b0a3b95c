#include "cli/protocols/gtp/server.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <map>

#include "cli/protocols/console.h"
#include "cli/protocols/gtp/game_clock.h"
#include "cli/protocols/gtp/reports.h"
#include "cli/protocols/gtp/session.h"
#include "core/arena/openings.h"
#include "core/players/ending.h"
#include "core/util/error.h"
#include "core/util/text.h"
#include "core/util/threads.h"

namespace ludus::cli::gtp {
namespace {

// Lizzie refuses a Leela Zero older than this.
constexpr const char* kVersion = "0.17";

// How long one line of analysis may spend on estimating each move's scoreLead.
constexpr Seconds kLeadTimeInSearch{0.02};
constexpr Seconds kLeadTimeAfterSearch{1};

class Server {
 public:
  Server(const Catalog& catalog, const Game& game, const EngineOptions& options)
      : session_(catalog, game, options), limits_(options.limits) {
    if (session_.is_go()) add_rules_commands();
    add_basics();
    add_board_commands();
    add_time_commands();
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
    since_command_.restart();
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

  double real_number(std::size_t index) const {
    const std::optional<double> value = parse_number<double>(word(index));
    if (!value || std::abs(*value) > INT32_MAX) throw InputError("syntax error");
    return *value;
  }

  Seconds duration(std::size_t index) const {
    if (real_number(index) < 0) throw InputError("syntax error");
    return Seconds(real_number(index));
  }

  Side side(std::size_t index) const { return parse_side(word(index), session_.game()); }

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
      start_clocks(time_control_);
    });
    on("komi", [this] { session_.set_komi(real_number(1)); });
    on("play", [this] { session_.play(side(1), word(2)); });
    on("undo", [this] { session_.undo(); });
    handlers_["showboard"] = [this] {
      const std::string board = draw_board(session_.game(), *session_.state());
      return '\n' + board.substr(0, board.size() - 1);
    };
    handlers_["final_score"] = [this] {
      return final_score(*session_.state(), session_.player(), session_.komi());
    };
    if (!session_.is_go()) return;
    handlers_["place_free_handicap"] = [this] { return session_.choose_handicap(number(1)); };
    handlers_["fixed_handicap"] = [this] {
      return session_.place_handicap(fmt::format("handicap={}", number(1)));
    };
    on("set_free_handicap", [this] {
      if (words_.size() < 3) throw InputError("bad vertex list");
      session_.place_handicap("black=" + join({words_.begin() + 1, words_.end()}, ","));
    });
    on("loadsgf",
       [this] { session_.load(word(1), words_.size() > 2 ? number(2) - 1 : INT32_MAX); });
    handlers_["final_status_list"] = [this] {
      return stones_by_status(*session_.state(), session_.player(), word(1));
    };
  }

  void add_rules_commands() {
    // What KGS calls Chinese rules has a superko.
    on("kgs-rules", [this] {
      session_.set_rules(go::Rules::parse(lower(word(1)) == "chinese" ? "chinese-kgs" : word(1)));
    });
    on("kata-set-rules", [this] {
      word(1);
      session_.set_rules(go::Rules::parse(join({words_.begin() + 1, words_.end()}, " ")));
    });
    on("kata-set-rule", [this] {
      auto rules = nlohmann::json::parse(session_.rules().to_json());
      rules.erase("tax");
      rules[printable(word(1))] = printable(word(2));
      session_.set_rules(go::Rules::parse(rules.dump()));
    });
    handlers_["kata-get-rules"] = [this] { return session_.rules().to_json(); };
    handlers_["get_komi"] = [this] {
      return fmt::format("{}", session_.komi().value_or(territory_of(*session_.state())->komi()));
    };
  }

  void start_clocks(const TimeControl& control) {
    time_control_ = control;
    clocks_.fill(GameClock(control));
  }

  TimeControl kgs_time_control() const {
    const std::string system = lower(word(1));
    if (system == "none") return {};
    if (system == "absolute") return {duration(2)};
    if (system == "canadian") return {duration(2), duration(3), number(4)};
    if (system != "byoyomi") throw InputError("syntax error");
    return number(4) == 0 ? TimeControl{duration(2)}
                          : TimeControl{duration(2), duration(3), 1, true};
  }

  void add_time_commands() {
    on("time_settings", [this] { start_clocks({duration(1), duration(2), number(3)}); });
    on("kgs-time_settings", [this] { start_clocks(kgs_time_control()); });
    on("time_left",
       [this] { clocks_[index_of(side(1))].set_left(Seconds(real_number(2)), number(3)); });
  }

  void add_playing_commands() {
    handlers_["genmove"] = [this] { return make_move(side(1), {}); };
    handlers_["reg_genmove"] = [this] { return choose_move(side(1), {}); };
    if (session_.is_go()) {
      on("kgs-game_over", [] {});
      handlers_["kgs-genmove_cleanup"] = [this] {
        const auto state = state_after(session_.line_for(side(1)), session_.game());
        return make_move(side(1), {.only = cleanup_moves(*state, session_.player())});
      };
    }
    for (const std::string prefix : {"lz-", "kata-"}) {
      handlers_[prefix + "analyze"] = [this] { return analyse(false); };
      handlers_[prefix + "genmove_analyze"] = [this] { return analyse(true); };
    }
  }

  // Nothing if there is no move to make.
  std::optional<Analysis> think(const Line& line, const Limits& limits,
                                const SearchObserver& observer) const {
    const auto state = state_after(line, session_.game());
    MoveList moves;
    state->legal_moves(moves);
    if (moves.empty()) return std::nullopt;
    return session_.player().think({state.get(), &line, limits}, observer);
  }

  bool is_over() const { return session_.state()->outcome() && !session_.is_go(); }

  // `finished` gets the whole analysis.
  std::string choose_move(Side mover, const SearchObserver& observer,
                          const std::function<void(const Analysis&)>& finished = {}) {
    if (is_over()) return "pass";
    const Line line = session_.line_for(mover);
    Limits limits = limits_;
    limits.clock = clocks_[index_of(mover)].for_search();
    Analysis analysis = think(line, limits, observer).value();
    const auto state = state_after(line, session_.game());
    const Player& player = session_.player();
    end_as_people_do(*state, player.ownership(), player.resign_value(), observer, analysis);
    if (finished) finished(analysis);
    return analysis.resigns ? "resign" : state->name_of(analysis.move());
  }

  std::string make_move(Side mover, const SearchObserver& observer,
                        const std::function<void(const Analysis&)>& finished = {}) {
    std::string name = choose_move(mover, observer, finished);
    if (!is_over() && name != "resign") session_.play(mover, name);
    clocks_[index_of(mover)].spend(since_command_.elapsed());
    return name;
  }

  std::string analyse(bool then_move) {
    const bool names_side = words_.size() > 1 && is_side(words_[1], session_.game());
    const Side mover = names_side ? side(1) : session_.state()->to_move();
    const Line line = session_.line_for(mover);
    const auto state = state_after(line, session_.game());
    const AnalysisRequest request = parse_analysis_request(
        lower(words_[0]).starts_with("lz") ? Dialect::kLeelaZero : Dialect::kKataGo,
        std::span(words_).subspan(1 + names_side), session_.game(), *state);
    AnalysisWriter writer(*state, request, session_.player().ownership());
    std::optional<Stopwatch> since_report;
    const auto report = [&](const Analysis& analysis) {
      if (since_report && since_report->elapsed() < request.interval) return;
      console_.write(writer.line(analysis, kLeadTimeInSearch));
      since_report.emplace();
    };
    const auto report_last = [&](const Analysis& analysis) {
      const bool hurried =
          then_move ? clocks_[index_of(mover)].for_search().has_value() : console_.has_input();
      console_.write(writer.line(analysis, hurried ? Seconds(0) : kLeadTimeAfterSearch));
    };
    console_.write(fmt::format("={}\n", id_));
    streaming_ = true;
    SearchObserver observer{.progress = report, .only = request.only};
    if (then_move) return "play " + make_move(mover, observer, report_last) + '\n';
    observer.cancelled = [&] { return console_.has_input(); };
    if (const std::optional<Analysis> last = think(line, Limits::endless(), observer))
      report_last(*last);
    while (!console_.has_input()) pause(Seconds(0.005), {});
    return "";
  }

  Session session_;
  Limits limits_;  // For each move that it plays.
  Console console_;
  std::map<std::string, std::function<std::string()>> handlers_;
  TimeControl time_control_;
  std::array<GameClock, 2> clocks_{GameClock(), GameClock()};
  bool quitting_ = false;
  // These describe the command that is being answered.
  std::vector<std::string_view> words_;
  std::string_view id_;
  Stopwatch since_command_;
  bool streaming_ = false;
};

}  // namespace

void serve(const Catalog& catalog, const Game& game, const EngineOptions& options) {
  Server(catalog, game, options).run();
}

}  // namespace ludus::cli::gtp
