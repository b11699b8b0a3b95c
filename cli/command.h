#pragma once

#include <memory>
#include <string>
#include <vector>

namespace CLI {
class App;
}

namespace ludus::cli {

// Where a subcommand's arguments go. It keeps CLI11, which is slow to compile, in one file. A name
// without dashes is positional.
class Arguments {
 public:
  explicit Arguments(CLI::App& app) : app_(app) {}

  void required(const std::string& name, std::string& value, const std::string& help);
  void required(const std::string& name, std::vector<std::string>& values, const std::string& help);
  void required(const std::string& name, int& value, int min, int max, const std::string& help);
  void optional(const std::string& name, std::string& value, const std::string& help);
  void optional(const std::string& name, std::vector<std::string>& values, const std::string& help);
  void optional(const std::string& name, int& value, int min, int max, const std::string& help);
  // One value each time that it is given.
  void repeated(const std::string& name, std::vector<std::string>& values, const std::string& help);
  void flag(const std::string& name, bool& value, const std::string& help);

  void game(std::string& name) { required("--game", name, "The game, such as connect4 or go9"); }
  void json(bool& wanted) { flag("--json", wanted, "Print JSON"); }

 private:
  CLI::App& app_;
};

// One subcommand. An InputError makes the exit status 2, and any other exception 1.
class Command {
 public:
  virtual ~Command() = default;
  virtual void declare(Arguments& arguments) = 0;
  virtual void run() = 0;
};

using CommandPtr = std::unique_ptr<Command>;

CommandPtr actor_command();
CommandPtr analyze_command();
CommandPtr bench_command();
CommandPtr doctor_command();
CommandPtr evaluator_command();
CommandPtr export_command();
CommandPtr fit_command();
CommandPtr gateway_command();
CommandPtr gtp_command();
CommandPtr init_command();
CommandPtr inspect_command();
CommandPtr keys_command();
CommandPtr learner_command();
CommandPtr match_command();
CommandPtr models_command();
CommandPtr perft_command();
CommandPtr play_command();
CommandPtr report_command();
CommandPtr score_command();
CommandPtr serve_command();
CommandPtr status_command();
CommandPtr train_command();
CommandPtr uci_command();

}  // namespace ludus::cli
