#include "cli/protocols/analysis/query.h"

#include <algorithm>
#include <set>

#include "cli/protocols/katago/restrictions.h"
#include "core/records/record.h"
#include "core/util/text.h"
#include "games/go/katago_rules.h"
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
      if (!used_.contains(name)) names.push_back(name);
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

go::RulesWithKomi rules_in(const json& value) {
  return go::read_rules(value.is_object() ? value.dump() : value.get<std::string>());
}

// As in KataGo, each stone captures, and one that has no liberty comes off again with its chain.
void place_stones(const json& value, go::Board& board) {
  for (const json& stone : list_in(value)) {
    const go::Point p = go::parse_point(stone.at(1).get<std::string>(), board.size());
    const Side side = side_in(stone.at(0));
    board.set(p, go::Stone::kEmpty);
    board.place(p, side);
    board.remove_if_dead(p);
  }
}

go::Setup read_setup(Fields& fields, const EngineOptions& options) {
  int size = 0;
  fields.require("boardXSize", [&](const json& value) {
    size = integer_in(value, go::kSmallestSize, go::kLargestSize);
  });
  fields.require("boardYSize", [&](const json& value) {
    if (value != size) throw InputError("the board must be square");
  });
  go::RulesWithKomi given{options.rules, options.komi};
  fields.with("rules", [&](const json& value) { given = rules_in(value); });
  fields.with("whiteHandicapBonus", [&](const json& value) {
    given.rules = go::with_rule(given.rules, "whiteHandicapBonus", value.get<std::string>());
  });
  fields.with("komi", [&](const json& value) { given.komi = number_in(value, -400, 400); });
  go::Setup setup{
      .board = go::Board(size),
      .komi = go::playable_komi(given.komi.value_or(go::katago_komi(given.rules)), size),
      .rules = given.rules};
  fields.with("initialStones", [&](const json& value) { place_stones(value, setup.board); });
  const bool is_handicap =
      setup.board.count(go::Stone::kBlack) > 1 && setup.board.count(go::Stone::kWhite) == 0;
  setup.turn = is_handicap ? Side::kSecond : Side::kFirst;
  fields.with("moves", [&](const json& value) {
    if (!list_in(value).empty()) setup.turn = side_in(value[0].at(0));
  });
  fields.with("initialPlayer", [&](const json& value) { setup.turn = side_in(value); });
  return setup;
}

// Returns the plies of the line before each of the moves, and after the last.
std::vector<std::size_t> read_moves(const json& value, const go::Setup& setup, Line& line) {
  const json::array_t& moves = list_in(value);
  if (std::ssize(moves) > kLongestGame) throw InputError("there may be {} at most", kLongestGame);
  line.start = setup.notation();
  go::Position position(setup);
  std::vector<std::size_t> plies;
  for (const json& move : moves) {
    plies.push_back(line.moves.size());
    if (side_in(move.at(0)) != position.to_move())
      position.play(line.moves.emplace_back(position.pass()));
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

// Returns false if Ludus cannot do what the parameter asks.
bool set_parameter(const std::string& name, const json& value, Query& query) {
  return query.parameters.set(name, value.is_string() ? value.get<std::string>() : value.dump());
}

void read_parameters(Fields& fields, Query& query) {
  fields.with("overrideSettings", [&](const json& value) {
    std::vector<std::string> idle;
    for (const auto& [name, each] : value.get_ref<const json::object_t&>()) {
      if (!set_parameter(name, each, query)) idle.push_back(name);
    }
    if (!idle.empty())
      query.warnings.push_back({"overrideSettings", "Ludus ignores " + join(idle, ", ")});
  });
  for (const char* name : {"maxVisits", "maxTime", "analysisPVLen", "reportAnalysisWinratesAs",
                           "rootPolicyTemperature", "rootFpuReductionMax"}) {
    fields.with(name, [&](const json& value) {
      if (!set_parameter(name, value, query))
        query.warnings.push_back({name, "Ludus ignores this field"});
    });
  }
}

void read_restrictions(const json& value, bool allows, Query& query) {
  const auto empty_board = query.game->start("");
  for (const json& entry : list_in(value)) {
    MoveList moves;
    for (const json& name : list_in(entry.at("moves")))
      moves.push_back(empty_board->parse_move(name.get<std::string>()));
    katago::add_restriction(side_in(entry.at("player")), allows, moves,
                            integer_in(entry.value("untilDepth", json(1)), 1, INT32_MAX),
                            query.game->traits().most_legal_moves, query.bans);
  }
}

katago::Contents read_contents(Fields& fields, const katago::Parameters& parameters) {
  return {.viewpoint = parameters.viewpoint(),
          .longest_line = parameters.longest_line(),
          .ownership = fields.flag("includeOwnership"),
          .ownership_stdev = fields.flag("includeOwnershipStdev"),
          .moves_ownership = fields.flag("includeMovesOwnership"),
          .moves_ownership_stdev = fields.flag("includeMovesOwnershipStdev"),
          .pv_visits = fields.flag("includePVVisits"),
          .pv_edge_visits = fields.flag("includePVVisits"),
          .policy = fields.flag("includePolicy")};
}

}  // namespace

Query parse_query(const json& object, const Catalog& catalog, const EngineOptions& options) {
  Fields fields(object);
  const go::Setup setup = read_setup(fields, options);
  Query query{.id = object.at("id"),
              .game = &catalog.game(fmt::format("go{}", setup.board.size())),
              .parameters = options.parameters};
  std::vector<std::size_t> plies;
  fields.require("moves", [&](const json& value) { plies = read_moves(value, setup, query.line); });
  query.turns = read_turns(fields, plies);
  read_parameters(fields, query);
  fields.with("avoidMoves", [&](const json& value) { read_restrictions(value, false, query); });
  fields.with("allowMoves", [&](const json& value) { read_restrictions(value, true, query); });
  fields.with("reportDuringSearchEvery", [&](const json& value) {
    query.first_report = query.report_interval = Seconds(number_in(value, 0.001, 1e6));
  });
  fields.with("firstReportDuringSearchAfter", [&](const json& value) {
    query.first_report = Seconds(number_in(value, 0.001, 1e6));
  });
  query.contents = read_contents(fields, query.parameters);
  for (const std::string& name : fields.unused()) {
    if (options.warns_of_fields) query.warnings.push_back({name, "Ludus does not know this field"});
  }
  return query;
}

}  // namespace ludus::cli::analysis
