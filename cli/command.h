#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/game/catalog.h"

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
  explicit Command(const Catalog& catalog) : catalog_(catalog) {}
  virtual ~Command() = default;
  virtual void declare(Arguments& arguments) = 0;
  virtual void run() = 0;

 protected:
  const Catalog& catalog() const { return catalog_; }

 private:
  const Catalog& catalog_;
};

using CommandPtr = std::unique_ptr<Command>;

CommandPtr actor_command(const Catalog& catalog);
CommandPtr analysis_command(const Catalog& catalog);
CommandPtr analyze_command(const Catalog& catalog);
CommandPtr annotate_command(const Catalog& catalog);
CommandPtr bench_command(const Catalog& catalog);
CommandPtr doctor_command(const Catalog& catalog);
CommandPtr evaluator_command(const Catalog& catalog);
CommandPtr experiment_command(const Catalog& catalog);
CommandPtr export_command(const Catalog& catalog);
CommandPtr fit_command(const Catalog& catalog);
CommandPtr games_command(const Catalog& catalog);
CommandPtr gateway_command(const Catalog& catalog);
CommandPtr gtp_command(const Catalog& catalog);
CommandPtr history_command(const Catalog& catalog);
CommandPtr import_command(const Catalog& catalog);
CommandPtr init_command(const Catalog& catalog);
CommandPtr inspect_command(const Catalog& catalog);
CommandPtr keys_command(const Catalog& catalog);
CommandPtr learner_command(const Catalog& catalog);
CommandPtr match_command(const Catalog& catalog);
CommandPtr models_command(const Catalog& catalog);
CommandPtr perft_command(const Catalog& catalog);
CommandPtr play_command(const Catalog& catalog);
CommandPtr report_command(const Catalog& catalog);
CommandPtr score_command(const Catalog& catalog);
CommandPtr selftest_command(const Catalog& catalog);
CommandPtr serve_command(const Catalog& catalog);
CommandPtr status_command(const Catalog& catalog);
CommandPtr tournament_command(const Catalog& catalog);
CommandPtr train_command(const Catalog& catalog);
CommandPtr uci_command(const Catalog& catalog);

}  // namespace ludus::cli
