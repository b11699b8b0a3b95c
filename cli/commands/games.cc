#include <algorithm>
#include <set>

#include "cli/arguments/gateway.h"
#include "cli/arguments/registry.h"
#include "cli/command.h"
#include "cli/output.h"
#include "cli/supervisor/games_redis.h"
#include "core/util/error.h"
#include "core/util/text.h"
#include "gateway/hosting/game_store.h"

namespace ludus::cli {
namespace {

constexpr std::size_t kPeopleShown = 10;
constexpr std::size_t kShortestPerson = 8;
constexpr Seconds kTimeToLoad{60};

struct Selection {
  int stored = 0;
  int games = 0;
  int unjoined = 0;
  std::map<std::string, std::vector<std::string>> ids_by_person;

  std::vector<std::pair<std::string, std::size_t>> busiest() const {
    std::vector<std::pair<std::string, std::size_t>> people;
    people.reserve(ids_by_person.size());
    for (const auto& [person, ids] : ids_by_person) people.emplace_back(person, ids.size());
    std::ranges::stable_sort(people, std::greater(), [](const auto& each) { return each.second; });
    people.resize(std::min(people.size(), kPeopleShown));
    return people;
  }
};

// A Redis that has just been started answers once it has loaded its games.
void wait_for(hosting::GameStore& store) {
  for (const Stopwatch clock; clock.elapsed() < kTimeToLoad; pause(Seconds(0.05), {})) {
    try {
      store.load("");
      return;
    } catch (const RedisUnavailable&) {
      continue;
    }
  }
}

class Games final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    arguments.optional("--data", data_,
                       "The folder of ludus serve; otherwise ~/.local/share/ludus");
    addresses_.declare_store(arguments);
    keys_.declare(arguments);
    arguments.optional("--person", person_, "Only this person's games, by the start of their hash");
    arguments.optional("--idle", idle_,
                       "Only games that have not changed for so long, such as 90d");
    arguments.flag("--unjoined", unjoined_, "Only invitations that nobody has taken up");
    arguments.flag("--remove", remove_,
                   "Take those games off their lists; they are deleted in a week");
    arguments.optional("--mend", mend_, "Only mend this folder of a Redis that is not running");
    arguments.json(json_);
  }

  void run() override {
    if (!mend_.empty()) {
      mend_append_only_files(mend_);
      return;
    }
    if (remove_ && person_.empty() && idle_.empty() && !unjoined_)
      throw InputError("--remove needs --person, --idle or --unjoined");
    if (!person_.empty() && person_.size() < kShortestPerson)
      throw InputError("--person needs at least {} characters of a hash", kShortestPerson);
    const Seconds idle = idle_.empty() ? Seconds::min() : parse_duration(idle_);
    const std::unique_ptr<GamesRedis> own = own_store();
    hosting::GameStore store(
        hosting::StoreAddress::of(own ? own->address() : Address::parse(addresses_.games_redis),
                                  keys_.load()),
        /*most_games=*/0);
    if (own) wait_for(store);
    const Selection selection = select(store, idle);
    if (remove_) remove(selection, store);
    json_ ? print_as_json(selection) : print(selection);
  }

 private:
  std::unique_ptr<GamesRedis> own_store() const {
    if (!addresses_.games_redis.empty()) {
      if (!data_.empty()) throw InputError("give --data or --games-redis, but not both");
      return nullptr;
    }
    const Path folder = data_.empty() ? usual_data_folder() : Path(data_);
    if (!is_directory(folder / "games"))
      throw InputError("{} holds no store of games", printable(folder.string()));
    return std::make_unique<GamesRedis>(folder);
  }

  Selection select(hosting::GameStore& store, Seconds least_idle) const {
    Selection selection;
    store.for_each_game([&](const v1::StoredGame& stored, Seconds idle) {
      ++selection.stored;
      std::set<std::string> people = {stored.holders(0).person(), stored.holders(1).person()};
      const bool is_unjoined = people.erase("") > 0;
      std::erase_if(people, [&](const std::string& each) { return !each.starts_with(person_); });
      if (people.empty() || idle < least_idle || (unjoined_ && !is_unjoined)) return;
      ++selection.games;
      selection.unjoined += is_unjoined;
      for (const std::string& each : people)
        selection.ids_by_person[each].push_back(stored.game().id());
    });
    return selection;
  }

  static void remove(const Selection& selection, hosting::GameStore& store) {
    for (const auto& [person, ids] : selection.ids_by_person) {
      for (const std::string& id : ids) store.set_listed(id, person, false);
    }
  }

  void print_as_json(const Selection& selection) const {
    Json people = Json::array();
    for (const auto& [person, games] : selection.busiest())
      people.push_back({{"person", person}, {"games", games}});
    print_json({{"stored", selection.stored},
                {"games", selection.games},
                {"unjoined", selection.unjoined},
                {"removed", remove_ ? selection.games : 0},
                {"people", people}});
  }

  void print(const Selection& selection) const {
    fmt::print("{} {} of {} games; nobody has joined {} of those\n", remove_ ? "Removed" : "Found",
               selection.games, selection.stored, selection.unjoined);
    if (selection.games > 0) fmt::print("\nperson            games\n");
    for (const auto& [person, games] : selection.busiest())
      fmt::print("{:.16} {:6}\n", person, games);
  }

  std::string data_;
  GatewayArguments addresses_;
  KeyArguments keys_;
  std::string person_;
  std::string idle_;
  std::string mend_;
  bool unjoined_ = false;
  bool remove_ = false;
  bool json_ = false;
};

}  // namespace

CommandPtr games_command(const Catalog& catalog) { return std::make_unique<Games>(catalog); }

}  // namespace ludus::cli
