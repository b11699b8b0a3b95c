#include "cli/protocols/analysis/query.h"

#include <algorithm>
#include <set>

#include "core/records/record.h"
#include "core/util/text.h"
#include "games/go/position.h"

namespace ludus::cli::analysis {
namespace {

using nlohmann::json;

// Reads an object's fields, and remembers which it has read.
class Fields {
 public:
  explicit Fields(const json& object) : object_(object) {}

  // Calls `read` with the field's value, if it is there.
  bool with(const std::string& name, const std::function<void(const json&)>& read) {
    used_.insert(name);
    const auto found = object_.find(name);
    if (found == object_.end() || found->is_null()) return false;
    try {
      read(*found);
    } catch (const json::exception&) {
      throw FieldError(name, "its value has the wrong form");
    } catch (const InputError& error) {
      throw FieldError(name, error.what());
    }
    return true;
  }

  void require(const std::string& name, const std::function<void(const json&)>& read) {
    if (!with(name, read)) throw FieldError(name, "this field is required");
  }

  bool flag(const std::string& name) {
    bool on = false;
    with(name, [&](const json& value) { on = value.get<bool>(); });
    return on;
  }

  std::vector<std::string> unused() const {
    std::vector<std::string> names;
    for (const auto& [name, value] : object_.items()) {
      if (!used_.contains(name) && value != false) names.push_back(name);
    }
    return names;
  }

 private:
  const json& object_;
  std::set<std::string> used_ = {"id"};
};

double number_in(const json& value, double least, double most) {
  if (!value.is_number() || value < least || value > most)
    throw InputError("it must be a number from {} to {}", least, most);
  return value;
}

int integer_in(const json& value, int least, int most) {
  if (!value.is_number_integer()) throw InputError("it must be a whole number");
  return static_cast<int>(number_in(value, least, most));
}

std::int64_t priority_in(const json& value) {
  return static_cast<std::int64_t>(number_in(value, -1e18, 1e18));
}

const json::array_t& list_in(const json& value) { return value.get_ref<const json::array_t&>(); }

Side side_in(const json& value) {
  const std::string word = lower(value.get<std::string>());
  if (word == "b" || word == "black") return Side::kFirst;
  if (word == "w" || word == "white") return Side::kSecond;
  throw InputError("{} is neither B nor W", quote(word));
}

go::Rules rules_in(const json& value) {
  if (value.is_object() && std::ranges::any_of(value, &json::is_structured))
    throw InputError("a rule must be a word or a flag");
  return go::Rules::parse(value.is_object() ? value.dump() : value.get<std::string>());
}

go::Setup read_setup(Fields& fields, const EngineOptions& options) {
  int size = 0;
  fields.require("boardXSize", [&](const json& value) {
    size = integer_in(value, go::kSmallestSize, go::kLargestSize);
  });
  fields.require("boardYSize", [&](const json& value) {
    if (value != size) throw InputError("the board must be square");
  });
  go::Setup setup{.board = go::Board(size), .rules = options.rules.value_or(go::Rules())};
  fields.with("rules", [&](const json& value) { setup.rules = rules_in(value); });
  setup.komi = setup.rules.usual_komi();
  fields.with("whiteHandicapBonus", [&](const json& value) {
    json rules = json::parse(setup.rules.to_json());
    rules["whiteHandicapBonus"] = value.get<std::string>();
    setup.rules = rules_in(rules);
  });
  fields.with("komi", [&](const json& value) {
    setup.komi = go::playable_komi(number_in(value, -400, 400), size);
  });
  fields.with("initialStones", [&](const json& value) {
    for (const json& stone : list_in(value)) {
      setup.board.set(go::parse_point(stone.at(1).get<std::string>(), size),
                      go::stone_of(side_in(stone.at(0))));
    }
    setup.check();
  });
  const bool is_handicap =
      setup.board.count(go::Stone::kBlack) > 1 && setup.board.count(go::Stone::kWhite) == 0;
  setup.turn = is_handicap ? Side::kSecond : Side::kFirst;
  fields.with("initialPlayer", [&](const json& value) { setup.turn = side_in(value); });
  return setup;
}

// Returns the plies of the line before each of the moves, and after the last.
std::vector<std::size_t> read_moves(const json& value, go::Setup setup, Line& line) {
  const json::array_t& moves = list_in(value);
  if (std::ssize(moves) > kLongestGame) throw InputError("there may be {} at most", kLongestGame);
  if (!moves.empty()) setup.turn = side_in(moves[0].at(0));
  line.start = setup.notation();
  go::Position position(setup);
  std::vector<std::size_t> plies;
  for (const json& move : moves) {
    if (side_in(move.at(0)) != position.to_move())
      position.play(line.moves.emplace_back(position.pass()));
    plies.push_back(line.moves.size());
    const std::string name = move.at(1);
    // KaTrain looks for these very words.
    at_place(fmt::format("Illegal move {}: {}", plies.size() - 1, quote(name)),
             [&] { position.play(line.moves.emplace_back(position.parse_any_move(name))); });
  }
  plies.push_back(line.moves.size());
  return plies;
}

std::vector<Query::Turn> read_turns(Fields& fields, const std::vector<std::size_t>& plies) {
  const int last = static_cast<int>(plies.size()) - 1;
  std::int64_t priority = 0;
  fields.with("priority", [&](const json& value) { priority = priority_in(value); });
  std::vector<Query::Turn> turns = {{last, plies[last], priority}};
  fields.with("analyzeTurns", [&](const json& value) {
    turns.clear();
    for (const json& each : list_in(value)) {
      const int number = integer_in(each, 0, last);
      if (std::ranges::count(turns, number, &Query::Turn::number) == 0)
        turns.push_back({number, plies[number], priority});
    }
  });
  fields.with("priorities", [&](const json& value) {
    if (list_in(value).size() != turns.size())
      throw InputError("it must have one number for each of analyzeTurns");
    for (std::size_t i = 0; i < turns.size(); ++i) turns[i].priority = priority_in(value[i]);
  });
  return turns;
}

void read_search_settings(Fields& fields, Query& query) {
  fields.with("maxVisits", [&](const json& value) {
    // KataGo counts the evaluation of the position itself as a visit.
    query.limits.visits = static_cast<int>(std::min(number_in(value, 1, 1e18), 2e9)) - 1;
  });
  fields.with("maxTime", [&](const json& value) {
    query.limits.time = Seconds(std::min(number_in(value, 0, 1e30), 1e8));
  });
  fields.with("reportAnalysisWinratesAs", [&](const json& value) {
    query.viewpoint = parse_viewpoint(value.get<std::string>());
  });
  fields.with("analysisPVLen",
              [&](const json& value) { query.longest_line = integer_in(value, 1, 1000); });
}

void read_restrictions(const json& value, bool allows, Query& query) {
  const auto empty_board = query.game->start("");
  for (const json& entry : list_in(value)) {
    Query::Restriction restriction{side_in(entry.at("player")), allows, {}};
    for (const json& name : list_in(entry.at("moves")))
      restriction.moves.push_back(empty_board->parse_move(name.get<std::string>()));
    query.restrictions.push_back(std::move(restriction));
  }
}

}  // namespace

MoveList Query::allowed_in(const State& state) const {
  MoveList moves;
  state.legal_moves(moves);
  std::size_t removed = 0;
  for (const Restriction& restriction : restrictions) {
    if (restriction.side != state.to_move()) continue;
    removed += std::erase_if(moves, [&](Move move) {
      return (std::ranges::count(restriction.moves, move) > 0) != restriction.allows;
    });
  }
  return removed > 0 ? moves : MoveList();
}

Query parse_query(const json& object, const Catalog& catalog, const EngineOptions& options) {
  Fields fields(object);
  const go::Setup setup = read_setup(fields, options);
  Query query{.id = object.at("id"),
              .game = &catalog.game(fmt::format("go{}", setup.board.size())),
              .limits = options.limits,
              .viewpoint = options.viewpoint,
              .longest_line = options.longest_line};
  std::vector<std::size_t> plies;
  fields.require("moves", [&](const json& value) { plies = read_moves(value, setup, query.line); });
  query.turns = read_turns(fields, plies);
  fields.with("overrideSettings", [&](const json& value) {
    if (!value.is_object()) throw InputError("it must be an object");
    Fields settings(value);
    read_search_settings(settings, query);
    query.unused_fields = settings.unused();
  });
  read_search_settings(fields, query);
  fields.with("avoidMoves", [&](const json& value) { read_restrictions(value, false, query); });
  fields.with("allowMoves", [&](const json& value) { read_restrictions(value, true, query); });
  fields.with("reportDuringSearchEvery", [&](const json& value) {
    query.report_interval = Seconds(number_in(value, 0.001, 1e6));
  });
  query.with_ownership = fields.flag("includeOwnership");
  query.with_moves_ownership = fields.flag("includeMovesOwnership");
  query.with_policy = fields.flag("includePolicy");
  std::ranges::copy(fields.unused(), std::back_inserter(query.unused_fields));
  return query;
}

}  // namespace ludus::cli::analysis
