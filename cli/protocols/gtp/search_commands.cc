// The commands that make the player think.
#include "cli/protocols/gtp/commands.h"
#include "cli/protocols/gtp/raw_network.h"
#include "cli/protocols/gtp/reports.h"
#include "cli/protocols/katago/restrictions.h"
#include "core/util/text.h"
#include "core/util/threads.h"

namespace ludus::cli::gtp {
namespace {

// How long one line of analysis may spend on estimating each move's scoreLead.
constexpr Seconds kLeadTimeInSearch{0.02};
constexpr Seconds kLeadTimeAfterSearch{1};

// What becomes of the move that a search finds.
enum class Use { kPlay, kTell, kTellUnlessCancelled };

// One command's search, for one side.
class Search {
 public:
  Search(Engine& engine, Request& request, Side mover)
      : engine_(engine),
        request_(request),
        mover_(mover),
        line_(session_.line_for(mover)),
        state_(state_after(line_, session_.game())) {}

  const State& state() const { return *state_; }

  // Nothing if there is no move to make.
  std::optional<Analysis> think(const Limits& limits, const SearchObserver& observer) const {
    MoveList moves;
    state_->legal_moves(moves);
    if (moves.empty()) return std::nullopt;
    return session_.player().think(
        {state_.get(), &line_, limits, false, session_.options().parameters.tuning()}, observer);
  }

  // `finished` gets the whole analysis.
  std::string find_move(Use use, SearchObserver observer,
                        const std::function<void(const Analysis&)>& finished = {}) {
    if (state_->outcome() && !session_.is_go()) return "pass";
    if (use == Use::kTellUnlessCancelled)
      observer.cancelled = [&] { return engine_.console.has_input(); };
    const EngineOptions& options = session_.options();
    Analysis analysis =
        think(options.parameters.limits().with(clock().limits(options.lag), {}), observer).value();
    const Player& player = session_.player();
    end_as_people_do(*state_, player.ownership(), player.resign_value(), observer, analysis);
    if (finished) finished(analysis);
    engine_.time_on_moves += request_.age();
    if (observer.is_cancelled()) return "cancelled";
    std::string name = analysis.resigns ? "resign" : state_->name_of(analysis.move());
    if (use != Use::kPlay) return name;
    if (!analysis.resigns) session_.play(mover_, name);
    clock().spend(request_.age());
    return name;
  }

  // Without a use for the move, it goes on until the next command.
  std::string analyse(std::span<const std::string_view> words, std::optional<Use> use) {
    const AnalysisRequest wanted = parse_analysis_request(request_.name(), words, session_.game(),
                                                          session_.options().parameters);
    katago::Reporter reporter(session_.game(), *state_, wanted.contents,
                              session_.player().ownership());
    const auto report = [&](const Analysis& analysis, Seconds time_for_leads) {
      engine_.console.write(analysis_line(reporter.report(analysis, time_for_leads), wanted));
    };
    const auto report_last = [&](const Analysis& analysis) {
      const bool hurried = use ? clock().for_search().has_value() : engine_.console.has_input();
      report(analysis, hurried ? Seconds(0) : kLeadTimeAfterSearch);
    };
    SearchObserver observer = observer_under(wanted.bans);
    observer.progress = [&, since = std::optional<Stopwatch>()](const Analysis& analysis) mutable {
      if (since && since->elapsed() < wanted.interval) return;
      report(analysis, kLeadTimeInSearch);
      since.emplace();
    };
    request_.begin_stream();
    if (use) return "play " + find_move(*use, observer, report_last) + '\n';
    observer.cancelled = [&] { return engine_.console.has_input(); };
    if (const std::optional<Analysis> last = think(Limits::endless(), observer)) report_last(*last);
    while (!engine_.console.has_input()) pause(Seconds(0.005), {});
    return "";
  }

 private:
  ClientClock& clock() const { return engine_.clocks[index_of(mover_)]; }

  // If the bans exclude every move, only the pass is left.
  SearchObserver observer_under(const MoveBans& bans) const {
    if (std::optional<SearchObserver> observer = katago::restricted(*state_, bans))
      return *observer;
    MoveList passes;
    state_->legal_moves(passes);
    std::erase_if(passes, [&](Move move) { return state_->cells_of(move).to.has_value(); });
    return {.only = passes};
  }

  Engine& engine_;
  Session& session_ = engine_.session;
  Request& request_;
  Side mover_;
  Line line_;
  std::unique_ptr<State> state_;
};

void add_move_commands(Engine& engine, Commands& commands) {
  for (const auto& [name, use] : {std::pair("genmove", Use::kPlay),
                                  {"genmove_debug", Use::kPlay},
                                  {"reg_genmove", Use::kTell},
                                  {"kata-search", Use::kTell},
                                  {"kata-search_debug", Use::kTell},
                                  {"kata-search_cancellable", Use::kTellUnlessCancelled}}) {
    commands.add(name, 1, [&engine, use = use](Request& request) {
      return Search(engine, request, parse_side(request.word(0), engine.session.game()))
          .find_move(use, {});
    });
  }
}

void add_analysis_commands(Engine& engine, Commands& commands) {
  std::map<std::string, std::optional<Use>> uses = {
      {"kata-search_analyze", Use::kTell},
      {"kata-search_analyze_cancellable", Use::kTellUnlessCancelled}};
  for (const std::string prefix : {"", "lz-", "kata-"}) {
    uses[prefix + "analyze"] = std::nullopt;
    uses[prefix + "genmove_analyze"] = Use::kPlay;
  }
  for (const auto& [name, use] : uses) {
    commands.add(name, Commands::kAnyNumber, [&engine, use = use](Request& request) {
      const Game& game = engine.session.game();
      const bool names_side = !request.arguments().empty() && is_side(request.word(0), game);
      const Side mover =
          names_side ? parse_side(request.word(0), game) : engine.session.state()->to_move();
      return Search(engine, request, mover).analyse(request.arguments().subspan(names_side), use);
    });
  }
}

std::string benchmark(Engine& engine, Request& request) {
  const int visits = request.number(0);
  engine.session.player().new_game();
  const Stopwatch clock;
  const std::optional<Analysis> found =
      Search(engine, request, engine.session.state()->to_move()).think({.visits = visits}, {});
  const std::uint64_t made = found ? found->nodes : 0;
  return fmt::format("{} visits in {:.3f} s: {:.1f} visits/s", made, clock.elapsed().count(),
                     made / clock.elapsed().count());
}

}  // namespace

void add_search_commands(Engine& engine, Commands& commands) {
  Session& session = engine.session;
  add_move_commands(engine, commands);
  add_analysis_commands(engine, commands);
  commands.add("kata-benchmark", 1, [&](Request& request) { return benchmark(engine, request); });
  commands.add("clear_cache", 0, [&](Request&) { session.player().new_game(); });
  if (!session.is_go()) return;
  commands.add("kgs-genmove_cleanup", 1, [&](Request& request) {
    Search search(engine, request, parse_side(request.word(0), session.game()));
    return search.find_move(Use::kPlay, {.only = cleanup_moves(search.state(), session.player())});
  });
  commands.add("kata-raw-nn", 2, [&](Request& request) {
    if (!session.network()) throw InputError("the player has no network");
    return raw_outputs(session.network()->model(), session.line_for(session.state()->to_move()),
                       request.word(0));
  });
}

}  // namespace ludus::cli::gtp
