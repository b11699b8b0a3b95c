#include <ranges>

#include "core/players/engines/engine_player.h"
#include "core/search/alphabeta/scores.h"
#include "core/util/error.h"
#include "core/util/text.h"
#include "games/chess/fen.h"
#include "games/chess/notation.h"
#include "games/chess/players.h"
#include "games/chess/position.h"
#include "games/chess/uci_words.h"

namespace ludus::chess {
namespace {

std::int64_t milliseconds(Seconds time) { return std::max<std::int64_t>(1, time.count() * 1000); }

std::string go_command(const Limits& limits, Side mover) {
  std::string command = "go";
  if (limits.visits) command += fmt::format(" nodes {}", std::max<std::int64_t>(1, *limits.visits));
  if (limits.depth) command += fmt::format(" depth {}", *limits.depth);
  if (limits.time)
    command +=
        fmt::format(" movetime {}", std::min<std::int64_t>(milliseconds(*limits.time), INT32_MAX));
  if (const auto& clock = limits.clock) {
    std::array left = {clock->left, clock->opponents_left.value_or(clock->left)};
    if (mover == Side::kSecond) std::swap(left[0], left[1]);
    command += fmt::format(" wtime {0} btime {1} winc {2} binc {2}", milliseconds(left[0]),
                           milliseconds(left[1]), std::lround(1000 * clock->increment.count()));
    if (clock->moves_to_go > 0) command += fmt::format(" movestogo {}", clock->moves_to_go);
  }
  return command == "go" ? "go movetime 1000" : command;
}

// Takes what an "info" line says about the best line. Returns whether it has a score for that.
bool read_info(const std::vector<std::string_view>& words, Analysis& analysis) {
  const auto after = [&](std::string_view name) { return uci::number_after(words, name); };
  if (words.size() < 2 || words[1] == "string" || after("multipv").value_or(1) != 1) return false;
  analysis.nodes = after("nodes").value_or(analysis.nodes);
  analysis.depth = static_cast<int>(after("depth").value_or(analysis.depth));
  const auto says = [&](std::string_view word) { return std::ranges::count(words, word) > 0; };
  if (!(after("cp") || after("mate")) || says("lowerbound") || says("upperbound")) return false;
  analysis.has_value = true;
  Analysis::Candidate& best = analysis.candidates[0];
  if (const auto centipawns = after("cp"))
    best = {.score = std::clamp<std::int64_t>(*centipawns, -20'000, 20'000)};
  if (const auto moves = after("mate")) {
    const int plies =
        static_cast<int>(2 * std::abs(std::clamp<std::int64_t>(*moves, -400, 400))) - (*moves > 0);
    best = {.score = *moves > 0 ? alphabeta::kWin - plies : plies - alphabeta::kWin,
            .plies_to_end = plies};
  }
  analysis.value = best.value = alphabeta::value_of(best.score.value_or(0));
  return true;
}

// The play after `first` in an "info" line, as far as it is legal. Empty if it is about another
// move.
MoveList line_after(Move first, const State& state, std::string_view info) {
  const std::vector<std::string_view> words =
      split(info.substr(std::min(info.find(" pv "), info.size())));
  const auto next = state.clone();
  MoveList line;
  for (const std::string_view word : words | std::views::drop(1)) {
    try {
      next->play(line.emplace_back(next->parse_move(word)));
    } catch (const InputError&) {
      break;
    }
  }
  return line.empty() || line[0] != first ? MoveList() : MoveList(line.begin() + 1, line.end());
}

// The moves that can bear on a repetition, because a long list takes longer to read than a quick
// search. `board` is taken from the line's start to the first of them.
std::span<const Move> recent_moves(const Line& line, Board& board) {
  constexpr int kQuietPliesToDraw = 100;
  Board last = board;
  for (const Move move : line.moves) last.play(move);
  const auto count =
      std::min<int>({static_cast<int>(line.moves.size()), last.quiet_plies, kQuietPliesToDraw});
  for (const Move move : std::span(line.moves).first(line.moves.size() - count)) board.play(move);
  return std::span(line.moves).last(count);
}

class UciPlayer final : public EnginePlayer {
 public:
  UciPlayer(EngineSettings settings, PlayerSpec::Keys options)
      : EnginePlayer(std::move(settings)), options_(std::move(options)) {}

 private:
  static void synchronise(EngineLink& link) {
    link.send("isready");
    while (link.receive() != "readyok") {
    }
  }

  void greet(EngineLink& link) override {
    link.send("uci");
    std::string declared;
    for (std::string line = link.receive(); line != "uciok"; line = link.receive())
      link.append(declared, lower(line));
    chess960_ = false;
    for (const auto& [name, value] : options_) {
      if (!contains(declared, "option name " + lower(name) + " type"))
        throw InputError("the engine has no option {}", quote(name));
      link.send(fmt::format("setoption name {} value {}", printable(name), printable(value)));
      if (lower(name) == "uci_chess960") chess960_ = lower(value) == "true";
    }
    always_chess960_ = chess960_;
    synchronise(link);
  }

  void clear(EngineLink& link) override {
    link.send("ucinewgame");
    synchronise(link);
  }

  void send_position(EngineLink& link, const Line& line) {
    Board board = parse_fen(line.start);
    if (std::exchange(chess960_, always_chess960_ || needs_chess960(board)) != chess960_)
      link.send(fmt::format("setoption name UCI_Chess960 value {}", chess960_));
    const std::span<const Move> recent = recent_moves(line, board);
    const bool from_start = line.start.empty() && recent.size() == line.moves.size();
    std::string command =
        from_start ? "position startpos moves" : "position fen " + to_fen(board) + " moves";
    for (const Move move : recent) {
      command += ' ' + to_uci(board, move, chess960_);
      board.play(move);
    }
    link.send(command);
  }

  Analysis ask(EngineLink& link, const State& state, const Line& line, const Limits& limits,
               const SearchObserver& observer) override {
    send_position(link, line);
    link.send(go_command(limits, state.to_move()));
    link.expect_within(timeout_for(limits, slack()));
    Analysis analysis = Analysis::without_value({});
    std::string main_line;
    for (bool stopping = false;;) {
      const std::string answer = link.receive([&] {
        if (observer.is_cancelled() && !std::exchange(stopping, true)) link.send("stop");
      });
      const std::vector<std::string_view> words = split(answer);
      if (answer.starts_with("info") && read_info(words, analysis) && contains(answer, " pv "))
        main_line = answer;
      if (!answer.starts_with("bestmove")) continue;
      analysis.candidates[0].move = legal_move(state, words.size() > 1 ? words[1] : "");
      analysis.candidates[0].line = line_after(analysis.move(), state, main_line);
      return analysis;
    }
  }

  PlayerSpec::Keys options_;
  bool chess960_ = false;  // As the engine has it now.
  bool always_chess960_ = false;
};

}  // namespace

PlayerFactory uci_factory(PlayerSpec& spec) {
  const EngineSettings settings(spec);
  PlayerSpec::Keys options = spec.take_all("option.");
  if (const auto threads = spec.take_number("threads", 1, 1024))
    options.emplace("Threads", std::to_string(*threads));
  return [settings, options](std::uint64_t /*seed*/) {
    return std::make_unique<UciPlayer>(settings, options);
  };
}

}  // namespace ludus::chess
