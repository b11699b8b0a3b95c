#include "cli/command_line.h"

#include <CLI/CLI.hpp>

#include "cli/command.h"
#include "cli/completion.h"
#include "cli/process_settings.h"
#include "cli/protocols/engine_options.h"
#include "cli/version.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus::cli {
namespace {

struct Entry {
  std::string name;
  CommandPtr (*make)(const Catalog&);
  std::string summary;
};

std::vector<Entry> entries() {
  return {
      {"train", train_command, "Run a whole cluster on this machine"},
      {"status", status_command, "Say where a run stands"},
      {"report", report_command, "Draw a run's learning curves into an HTML file"},
      {"history", history_command, "Export a run's learning curves as CSV"},
      {"experiment", experiment_command, "Train variants of a preset, and compare them"},
      {"models", models_command, "List a run's models; promote, pin or roll back by hand"},
      {"serve", serve_command, "Serve models to a browser, gRPC and JSON, with no cluster"},
      {"games", games_command, "Count or remove the games that people have stored"},
      {"play", play_command, "Play a game in the terminal"},
      {"analyze", analyze_command, "Find the best move in a position"},
      {"annotate", annotate_command, "Mark the mistakes in a PGN or SGF file"},
      {"match", match_command, "Play two players against each other"},
      {"tournament", tournament_command, "Rate several players, or a run's models"},
      {"score", score_command, "Measure a player on records or test suites"},
      {"inspect", inspect_command, "Say what record files hold, or convert them"},
      {"gtp", gtp_command, "Be an engine for GTP programs"},
      {"uci", uci_command, "Be an engine for UCI programs"},
      {"analysis", analysis_command, "Be an engine for programs that speak KataGo's JSON"},
      {"init", init_command, "Write an untrained model"},
      {"import", import_command, "Turn a network of KataGo's or Leela Zero's into a model"},
      {"export", export_command, "Write a model for ONNX Runtime or Leela Zero"},
      {"doctor", doctor_command, "Check this machine and a preset, and say what to mend"},
      {"selftest", selftest_command, "Try training and serving on this machine's GPU or processor"},
      {"bench", bench_command, "Measure how fast each part runs"},
      {"fit", fit_command, "Fit a classical evaluation or move patterns to games"},
      {"perft", perft_command, "Count the move sequences of a length"},
      {"keys", keys_command, "Generate the secrets that lock a cluster"},
      {"actor", actor_command, "Cluster role: play or replay games"},
      {"learner", learner_command, "Cluster role: store games and train"},
      {"evaluator", evaluator_command, "Cluster role: judge each new model"},
      {"gateway", gateway_command, "Cluster role: serve the best model"},
  };
}

void check_command_name(const std::string& word) {
  std::vector<std::string> names;
  for (const Entry& entry : entries()) names.push_back(entry.name);
  if (!word.starts_with('-') && std::ranges::count(names, word) == 0) {
    throw InputError("unknown command {}; did you mean {}?", quote(word), nearest(word, names));
  }
}

// Some programs, such as lichess-bot, can pass only arguments of the form --key=value.
void move_command_first(std::vector<std::string>& words) {
  constexpr std::string_view kFlag = "--command=";
  const auto named =
      std::ranges::find_if(words, [&](const auto& word) { return word.starts_with(kFlag); });
  if (named == words.end() || !words[0].starts_with("--") || words[0] == "--complete") return;
  named->erase(0, kFlag.size());
  std::rotate(words.begin(), named, named + 1);
}

void declare_commands(CLI::App& app, const Catalog& catalog) {
  app.set_version_flag("--version", version_text);
  app.require_subcommand(1);
  for (const Entry& entry : entries()) {
    CLI::App& subcommand = *app.add_subcommand(entry.name, entry.summary);
    const std::shared_ptr<Command> command = entry.make(catalog);
    Arguments arguments(subcommand);
    command->declare(arguments);
    subcommand.callback([command] { command->run(); });
  }
}

// For cli/completion.bash.
void print_completions(const CLI::App& app, std::span<const std::string> words,
                       const Catalog& catalog) {
  std::vector<Usage> usages;
  for (const CLI::App* command : app.get_subcommands({})) {
    Usage& usage = usages.emplace_back(
        Usage{command->get_name(), {}, command->get_option_no_throw("preset") != nullptr});
    for (const CLI::Option* option : command->get_options()) {
      for (const std::string& name : option->get_lnames()) usage.options.push_back("--" + name);
    }
  }
  for (const std::string& word : completions(words, usages, catalog)) fmt::print("{}\n", word);
}

void parse_and_run(std::vector<std::string> words, const Catalog& catalog) {
  if (words.empty()) throw InputError("give a command; ludus --help lists them");
  move_command_first(words);
  check_command_name(words[0]);
  respell_katago_flags(words);
  CLI::App app("Ludus trains programs that play board games, and serves them.", "ludus");
  declare_commands(app, catalog);
  if (words[0] == "--complete") {
    print_completions(app, std::span(words).subspan(1), catalog);
    return;
  }
  try {
    std::ranges::reverse(words);
    app.parse(words);
  } catch (const CLI::Success& request) {
    app.exit(request);
  } catch (const CLI::ParseError& error) {
    throw InputError("{}", error.what());
  }
  if (std::fflush(stdout) != 0) throw std::runtime_error("cannot write to standard output");
}

int fail(int status, const std::exception& error) {
  std::fflush(stdout);
  fmt::print(stderr, "ludus: {}\n", printable(error.what()));
  return status;
}

}  // namespace

void Arguments::required(const std::string& name, std::string& value, const std::string& help) {
  app_.add_option(name, value, help)->required();
}

void Arguments::required(const std::string& name, std::vector<std::string>& values,
                         const std::string& help) {
  app_.add_option(name, values, help)->required();
}

void Arguments::required(const std::string& name, int& value, int min, int max,
                         const std::string& help) {
  app_.add_option(name, value, help)->check(CLI::Range(min, max))->required();
}

void Arguments::optional(const std::string& name, std::string& value, const std::string& help) {
  app_.add_option(name, value, help)->capture_default_str();
}

void Arguments::optional(const std::string& name, std::vector<std::string>& values,
                         const std::string& help) {
  app_.add_option(name, values, help);
}

void Arguments::optional(const std::string& name, int& value, int min, int max,
                         const std::string& help) {
  app_.add_option(name, value, help)->check(CLI::Range(min, max))->capture_default_str();
}

void Arguments::repeated(const std::string& name, std::vector<std::string>& values,
                         const std::string& help) {
  app_.add_option(name, values, help)->allow_extra_args(false);
}

void Arguments::flag(const std::string& name, bool& value, const std::string& help) {
  app_.add_flag(name, value, help);
}

int run(std::vector<std::string> arguments, const Catalog& catalog) {
  use_utf8_locale();
  try {
    parse_and_run(std::move(arguments), catalog);
    return 0;
  } catch (const InputError& error) {
    return fail(2, error);
  } catch (const std::bad_alloc&) {
    return fail(1,
                std::runtime_error("out of memory; a smaller network, batch or search needs less"));
  } catch (const std::exception& error) {
    return fail(1, error);
  }
}

}  // namespace ludus::cli
