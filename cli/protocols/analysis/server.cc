#include "cli/protocols/analysis/server.h"

#include "cli/protocols/analysis/engine.h"
#include "cli/protocols/analysis/job_queue.h"
#include "cli/protocols/analysis/report.h"
#include "cli/protocols/console.h"
#include "core/util/log.h"
#include "core/util/text.h"
#include "core/util/threads.h"

namespace ludus::cli::analysis {
namespace {

using nlohmann::json;

// The version of KataGo whose protocol this follows.
constexpr const char* kProtocolVersion = "1.16.4";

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

class Server {
 public:
  Server(const Catalog& catalog, const EngineOptions& options)
      : catalog_(catalog), options_(options) {}

  void run() {
    // A player that cannot be made must fail now, and not at the first query.
    if (!options_.player.empty()) check_player();
    log::info("Started, ready to begin handling requests");
    ThreadGroup searchers;
    for (int i = 0; i < options_.queries_at_once; ++i)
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
    queue_.close();
    searchers.join();
  }

 private:
  void check_player() {
    const PlayerSpec spec(options_.player);
    engine_for(
        catalog_.game(spec.kind == "net" && !spec.argument.empty()
                          ? at_place(printable(spec.argument),
                                     [&] { return game_of_model(read_model_file(spec.argument)); })
                          : "go19"));
  }

  Engine& engine_for(const Game& game) {
    const std::scoped_lock lock(engines_mutex_);
    return engines_.try_emplace(&game, game, options_).first->second;
  }

  void send(const Json& answer) {
    console_.write(answer.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n');
  }

  void receive(const std::string& line) {
    const std::optional<json> object = parse_line(line);
    if (!object || !object->contains("id") || !object->at("id").is_string()) {
      send({{"error", "a request must be a JSON object on one line, with a text under \"id\""}});
      return;
    }
    const std::string id = object->at("id");
    try {
      object->contains("action") ? act(*object) : enqueue(*object);
    } catch (const FieldError& error) {
      send({{"id", id}, {"field", error.field}, {"error", error.what()}});
    }
  }

  void enqueue(const json& object) {
    const auto query = std::make_shared<const Query>(parse_query(object, catalog_, options_));
    for (const std::string& field : query->unused_fields) {
      if (warned_.insert(field).second)
        send({{"id", query->id}, {"field", field}, {"warning", "Ludus ignores this field"}});
    }
    for (const Query::Turn& turn : query->turns) queue_.add(std::make_shared<Job>(query, turn));
  }

  // The answer to an action repeats it.
  void act(const json& object) {
    Json answer = object;
    const json& action = object.at("action");
    if (action == "query_version") {
      answer.update({{"version", kProtocolVersion}, {"git_hash", "Ludus"}});
    } else if (action == "terminate" || action == "terminate_all") {
      terminate(object, action == "terminate_all");
    } else if (action != "clear_cache") {
      throw FieldError("action",
                       "it must be query_version, clear_cache, terminate or terminate_all");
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
    Engine& engine = engine_for(*query.game);
    const Line line{query.line.start,
                    {query.line.moves.begin(), query.line.moves.begin() + job.turn.plies}};
    const auto state = state_after(line, *query.game);
    const auto tell = [&](const Analysis& found, bool during_search) {
      answer(job, during_search, report(query, *state, found, engine.ownership()));
    };
    SearchObserver observer{.cancelled = [&] { return job.terminated.load(); },
                            .only = query.allowed_in(*state)};
    Stopwatch since_report;
    if (query.report_interval) {
      observer.progress = [&](const Analysis& found) {
        if (since_report.elapsed() < *query.report_interval) return;
        tell(found, true);
        since_report.restart();
      };
    }
    tell(engine.search({state.get(), &line, query.limits}, observer, queue_.size() == 1), false);
  }

  const Catalog& catalog_;
  const EngineOptions& options_;
  Console console_;
  JobQueue queue_;
  std::set<std::string> warned_;
  std::mutex engines_mutex_;
  std::map<const Game*, Engine> engines_;
};

}  // namespace

void serve(const Catalog& catalog, const EngineOptions& options) { Server(catalog, options).run(); }

}  // namespace ludus::cli::analysis
