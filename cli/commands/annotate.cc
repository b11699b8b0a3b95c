#include "cli/command.h"
#include "cli/output.h"
#include "cli/progress.h"
#include "cli/records/record_files.h"
#include "core/arena/review.h"
#include "core/players/player_spec.h"
#include "core/records/reader.h"
#include "core/records/sources.h"
#include "core/util/error.h"
#include "core/util/log.h"
#include "core/util/text.h"
#include "core/util/threads.h"

namespace ludus::cli {
namespace {

constexpr std::size_t kLargestFile = 64 << 20;

class Annotate final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    arguments.required("file", path_, "A PGN file of chess, or an SGF file of Go");
    arguments.required("--player", player_, "The player that judges the moves");
    arguments.required("-o,--out", out_, "The file to write");
    arguments.json(json_);
  }

  // After Ctrl-C, the remaining games are written as they were.
  void run() override {
    stop_ = stop_on_signal();
    const RecordFormat* named = format_named_by(out_, catalog());
    OutputFile out(out_);
    const std::string text = read_text();
    Input input = Input::of_text(printable(path_), text);
    const RecordFormat* given = format_of(input, catalog());
    const auto* format = dynamic_cast<const CanAnnotate*>(given);
    if (!format) throw InputError("{} is neither PGN nor SGF", printable(path_));
    if (named && named != given && named->extension() != ".txt") {
      throw InputError("{} is annotated as {}, so the output cannot be {}", printable(path_),
                       given->extension(), printable(out_));
    }
    std::optional<Progress> progress;
    progress.emplace([&] { return fmt::format("annotating game {}", games_ + 1); });
    const std::string annotated = format->annotate(
        input.name(), text, catalog(), [&](const FoundGame& found) { return notes_on(found); });
    progress.reset();
    if (games_ == 0 && !stop_.stop_requested())
      throw InputError("{} holds no game of chess or Go that can be annotated", printable(path_));
    out.finish(annotated);
    json_ ? print_json({{"file", out_}, {"games", games_.load()}, {"mistakes", mistakes_}})
          : fmt::print("{}: {} games, {} mistakes\n", printable(out_), games_.load(), mistakes_);
    if (stop_.stop_requested()) throw std::runtime_error("annotating was interrupted");
  }

 private:
  std::string read_text() const {
    std::optional<std::string> text;
    for_each_file(path_, [&](Input& input) {
      if (text) throw InputError("{} holds several files; give one", printable(path_));
      text.emplace();
      for (std::string_view part; !(part = input.ahead(Input::kFurthestAhead)).empty();) {
        text->append(part);
        input.skip(part.size());
        if (text->size() > kLargestFile) throw InputError("{} exceeds 64 MiB", printable(path_));
      }
    });
    return text.value_or("");
  }

  std::vector<MoveNote> notes_on(const FoundGame& found) {
    if (found.skip) {
      log::warn("{} is left as it is: {}: {}", found.place, found.skip->reason, found.skip->detail);
      return {};
    }
    if (found.record.moves().empty()) return {};
    const Game& game = catalog().game(found.record.game());
    std::unique_ptr<Player>& player = players_[&game];
    if (!player)
      player = parse_player(player_, game, {{"threads", std::to_string(usable_cores())}})(0);
    try {
      std::vector<MoveNote> notes =
          review(found.record, game, *player, [&] { return stop_.stop_requested(); });
      games_ += !notes.empty();
      for (const MoveNote& note : notes) mistakes_ += note.severity != Severity::kNone;
      return notes;
    } catch (const Forfeit& failure) {
      log::warn("{} is left as it is, because the player failed: {}", found.place, failure.what());
      return {};
    }
  }

  std::string path_;
  std::string player_;
  std::string out_;
  bool json_ = false;
  std::stop_token stop_;
  std::map<const Game*, std::unique_ptr<Player>> players_;
  std::atomic<int> games_ = 0;
  int mistakes_ = 0;
};

}  // namespace

CommandPtr annotate_command(const Catalog& catalog) { return std::make_unique<Annotate>(catalog); }

}  // namespace ludus::cli
