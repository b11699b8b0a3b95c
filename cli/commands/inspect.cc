#include "cli/arguments/preset.h"
#include "cli/records/corpus.h"
#include "cli/records/record_files.h"
#include "core/config/preset_reader.h"
#include "core/records/filter.h"
#include "core/run/read_games.h"
#include "core/util/log.h"
#include "core/util/text.h"

namespace ludus::cli {
namespace {

Json to_json(const FoundGame& found, const Catalog& catalog) {
  const Record& record = found.record;
  Json entry = {{"game", record.game().empty() ? Json() : Json(record.game())},
                {"moves", found.written_moves},
                {"komi", or_null(found.komi)},
                {"winner", or_null(winner_of(record, catalog))},
                {"players", Json::array({record.first().name(), record.second().name()})},
                {"place", found.place},
                {"usable", !found.skip}};
  if (found.skip)
    entry["skipped"] = {{"reason", found.skip->reason}, {"detail", found.skip->detail}};
  return entry;
}

void print_text(const FoundGame& found, const Catalog& catalog) {
  const Record& record = found.record;
  fmt::print(
      "{}: {} {} - {}, {} moves, winner {}{}\n", found.place, record.game(),
      quote(record.first().name()), quote(record.second().name()), found.written_moves,
      winner_of(record, catalog).value_or("unknown"),
      found.skip ? fmt::format("; skipped, {}: {}", found.skip->reason, found.skip->detail) : "");
}

class Inspect final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    arguments.required("files", files_,
                       "Files, archives, folders or run folders; - for standard input");
    arguments.flag("--list", list_, "One line for each game");
    arguments.optional("--preset", preset_.name, "Skip what this preset would");
    arguments.repeated("--set", preset_.overrides, "A filter, such as records.min_rating=2000");
    arguments.optional("-o,--out", out_,
                       "Write the usable games to this file, in their game's format");
    arguments.json(json_);
  }

  void run() override {
    std::optional<RecordFile> out;
    if (!out_.empty()) out.emplace(out_, catalog());
    const Preset preset = filters();
    Corpus corpus(catalog());
    const GameSink take = [&](FoundGame& found) {
      apply_filters(found, preset.game, preset.records);
      corpus.add(found);
      if (list_) json_ ? print_json(to_json(found, catalog())) : print_text(found, catalog());
      if (out && !found.skip) out->add(found.record);
    };
    for (const std::string& file : files_) read_games_or_run(file, catalog(), take);
    if (out && corpus.usable() == 0)
      log::warn("no game is usable, so {} is not written", printable(out_));
    if (out && corpus.usable() > 0) out->finish();
    if (!list_) json_ ? print_json(corpus.to_json()) : fmt::print("{}", corpus.to_text());
  }

 private:
  Preset filters() const {
    if (!preset_.name.empty()) return preset_.load(catalog());
    Preset preset;
    apply_overrides(preset, preset_.overrides);
    return preset;
  }

  std::vector<std::string> files_;
  PresetArguments preset_;
  std::string out_;
  bool list_ = false;
  bool json_ = false;
};

}  // namespace

CommandPtr inspect_command(const Catalog& catalog) { return std::make_unique<Inspect>(catalog); }

}  // namespace ludus::cli
