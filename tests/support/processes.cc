#include "tests/support/processes.h"

#include "cli/supervisor/private_redis.h"

namespace ludus::test {

Finished run_program(const std::vector<std::string>& command, std::string_view input) {
  const Scratch folder;
  std::vector<std::string> words = {"sh", "-c", R"(cd "$0" && exec "$@" <in >out)", folder.path()};
  words.push_back(find_program(command.front()).value_or(command.front()));
  words.insert(words.end(), command.begin() + 1, command.end());
  folder.write("in", input);
  const int status = Process({words, folder / "err"}).wait(Seconds(300)).value_or(-1);
  return {status, content_of(folder / "out"), content_of(folder / "err")};
}

Path ludus_program() { return own_executable().parent_path() / "ludus"; }

Finished run_ludus(std::vector<std::string> arguments, std::string_view input) {
  arguments.insert(arguments.begin(), ludus_program());
  return run_program(arguments, input);
}

RedisServer::RedisServer() : address_(cli::private_registry("test")) { restart(); }

void RedisServer::restart() {
  process_.emplace(cli::redis_launch(address_, folder_.path()));
  EXPECT_TRUE(eventually([&] {
    try {
      return !Registry(address_).owner();
    } catch (const RedisUnavailable&) {
      return false;
    }
  }));
}

const std::string_view kQuickPreset = R"(
game = "connect4"
network = { blocks = 1, filters = 8, hidden = 8 }
self_play = { threads = 1, games_at_once = 8, visits = 16 }
replay = { start_positions = 200, reuse = 8, validation_positions = 32 }
training = { batch = 32, publish_steps = 25, learning_rate = 0.01, threads = 1 }
gate = { visits = 0, games = 200, share = 0.25, anchors = ["random"], solved_positions = 5 }
gateway = { visits = 8 }
)";

}  // namespace ludus::test
