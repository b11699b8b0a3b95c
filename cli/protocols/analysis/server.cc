#include "cli/protocols/analysis/server.h"

#include "cli/protocols/analysis/engine.h"
#include "cli/protocols/analysis/job_queue.h"
#include "cli/protocols/console.h"
#include "cli/protocols/katago/restrictions.h"
#include "core/util/log.h"
#include "core/util/text.h"
#include "core/util/threads.h"

namespace ludus::cli::analysis {
namespace {

using nlohmann::json;

constexpr int kUsualQueriesAtOnce = 8;
constexpr int kMostQueriesAtOnce = 64;

// Nothing for text that is no JSON, or that is nested more deeply than any query.
std::optional<json> parse_line(const std::string& line) {
  constexpr int kDeepest = 8;
  bool too_deep = false;
  const auto shallow = [&](int depth, json::parse_event_t /*event*/, json& /*parsed*/) {
    too_deep = too_deep || depth > kDeepest;
    return !too_deep;
  };
  json parsed = json::parse(line, shallow, false);
  return parsed.is_object() && !too_deep ? std::optional(std::move(parsed)) : std::nullopt;
}

// A restricted search knows only how its own moves share the policy.
Analysis with_policy_of(const Analysis& bare, Analysis found) {
  for (const Analysis::Candidate& candidate : bare.candidates) {
    const auto searched =
        std::ranges::find(found.candidates, candidate.move, &Analysis::Candidate::move);
    if (searched != found.candidates.end()) {
      searched->prior = candidate.prior;
    } else {
      found.candidates.push_back({.move = candidate.move, .prior = candidate.prior});
    }
  }
  return found;
}

class Server {
 public:
  Server(const Catalog& catalog, const EngineOptions& options)
      : catalog_(catalog), options_(options) {}

  void run() {
    // A player that cannot be made must fail now, and not at the first query.
    if (!options_.player.empty()) check_player();
    log::info("Started, ready to begin handling requests");
    ThreadGroup searchers;
    for (int i = 0;
         i < std::min(options_.analysis_threads.value_or(kUsualQueriesAtOnce), kMostQueriesAtOnce);
         ++i)
      searchers.spawn([this](const auto&) { work(); });
    try {
      while (const std::optional<std::string> line = console_.read_line()) {
        if (!trim(*line).empty()) receive(*line);
      }
    } catch (...) {
      queue_.terminate([](const Job&) { return true; });
      queue_.close();
      throw;
    }
    if (!options_.waits_at_the_end) queue_.terminate([](const Job&) { return true; });
    queue_.close();
    searchers.join();
  }

 private:
  void check_player() {
    const PlayerSpec spec(options_.player);
    engines_.engine_for(
        catalog_.game(spec.kind == "net" && !spec.argument.empty()
                          ? at_place(printable(spec.argument),
                                     [&] { return game_of_model(read_model_file(spec.argument)); })
                          : "go19"));
  }

  void send(const Json& answer) {
    console_.write(answer.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n');
  }

  void receive(const std::string& line) {
    try {
      Console::expect_whole(line);
      const std::optional<json> object = parse_line(line);
      if (!object || !object->contains("id") || !object->at("id").is_string())
        throw InputError("a request must be a JSON object on one line, with a text under \"id\"");
      obey(*object, line.size());
    } catch (const InputError& error) {
      send({{"error", error.what()}});
    }
  }

  void obey(const json& object, std::size_t bytes) {
    try {
      object.contains("action") ? act(object) : enqueue(object, bytes);
    } catch (const FieldError& error) {
      send({{"id", object.at("id").get<std::string>()},
            {"field", error.field},
            {"error", error.what()}});
    }
  }

  void enqueue(const json& object, std::size_t bytes) {
    constexpr std::size_t kBytesOfQuery = 4096;
    constexpr std::size_t kBytesOfJob = 256;
    const auto query = std::make_shared<const Query>(parse_query(object, catalog_, options_));
    for (const auto& [field, text] : query->warnings)
      send({{"id", query->id}, {"field", field}, {"warning", text}});
    for (const Query::Turn& turn : query->turns)
      queue_.add(std::make_shared<Job>(
          query, turn, kBytesOfJob + (kBytesOfQuery + bytes) / query->turns.size()));
  }

  // The answer to an action repeats it.
  void act(const json& object) {
    Json answer = object;
    const json& action = object.at("action");
    if (action == "query_version") {
      answer.update({{"version", kKataGoVersion}, {"git_hash", "Ludus"}});
    } else if (action == "query_models") {
      answer["models"] = Json::parse(options_.models_for(catalog_.game("go19")));
    } else if (action == "terminate" || action == "terminate_all") {
      terminate(object, action == "terminate_all");
    } else if (action != "clear_cache") {
      throw FieldError(
          "action",
          "it must be query_version, query_models, clear_cache, terminate or terminate_all");
    }
    send(answer);
  }

  void terminate(const json& object, bool all) {
    const json id = object.value("terminateId", json());
    const json turns = object.value("turnNumbers", json());
    if (!all && !id.is_string()) throw FieldError("terminateId", "it must be a query's id");
    if (!turns.is_null() && !turns.is_array()) throw FieldError("turnNumbers", "it must be a list");
    const auto matches = [&](const Job& job) {
      return (all || id == job.query->id) &&
             (turns.is_null() || std::count(turns.begin(), turns.end(), job.turn.number) > 0);
    };
    for (const SharedJob& job : queue_.terminate(matches))
      answer(*job, false, {{"noResults", true}});
  }

  void answer(const Job& job, bool during_search, const Json& fields) {
    Json whole = {
        {"id", job.query->id}, {"turnNumber", job.turn.number}, {"isDuringSearch", during_search}};
    whole.update(fields);
    send(whole);
  }

  void work() {
    while (const SharedJob job = queue_.take()) {
      try {
        search(*job);
      } catch (const std::runtime_error& error) {
        answer(*job, false, {{"error", error.what()}});
      }
      queue_.finish(job);
    }
  }

  void search(const Job& job) {
    const Query& query = *job.query;
    const std::shared_ptr<const Engine> engine = engines_.engine_for(*query.game);
    const Line line{query.line.start,
                    {query.line.moves.begin(), query.line.moves.begin() + job.turn.plies}};
    const auto state = state_after(line, *query.game);
    katago::Reporter reporter(*query.game, *state, query.contents, engine->shared->ownership.get());
    std::optional<SearchObserver> observer = katago::restricted(*state, query.bans);
    std::optional<Analysis> bare;
    if (!observer || !observer->only.empty())
      bare = engines_.search(*engine, {state.get(), &line, {.visits = 0}}, {}, false);
    const auto tell = [&](const Analysis& found, bool during_search) {
      answer(job, during_search, reporter.report(bare ? with_policy_of(*bare, found) : found));
    };
    if (!observer) {
      tell(*bare, false);
      return;
    }
    observer->cancelled = [&] { return job.terminated.load(); };
    if (query.first_report)
      observer->progress = at_intervals(query, [&](const Analysis& found) { tell(found, true); });
    const MoveRequest request{state.get(), &line, query.parameters.limits(), false,
                              query.parameters.tuning()};
    tell(engines_.search(*engine, request, *observer, queue_.size() == 1), false);
  }

  static std::function<void(const Analysis&)> at_intervals(const Query& query, const auto& tell) {
    return [&query, tell, due = *query.first_report,
            clock = Stopwatch()](const Analysis& found) mutable {
      if (clock.elapsed() < due) return;
      tell(found);
      due = query.report_interval ? clock.elapsed() + *query.report_interval : Seconds::max();
    };
  }

  const Catalog& catalog_;
  const EngineOptions& options_;
  Console console_;
  JobQueue queue_;
  Engines engines_{options_};
};

}  // namespace

void serve(const Catalog& catalog, const EngineOptions& options) { Server(catalog, options).run(); }

}  // namespace ludus::cli::analysis
