#include "cli/arguments/preset.h"
#include "cli/output.h"
#include "cli/output_file.h"
#include "core/inference/calibration.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus::cli {
namespace {

class Init final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    preset_.declare(arguments);
    arguments.required("-o,--out", out_, "The model file to write");
    arguments.json(json_);
  }

  void run() override {
    if (std::filesystem::is_regular_file(out_) &&
        origin_of(read_file(out_, kLargestTensorFile)) == Origin::kImported) {
      throw InputError(
          "cannot write {}: it is another program's trained network; move or remove it first",
          printable(out_));
    }
    OutputFile out(out_, OutputFile::Content::kModel);
    const Preset preset = preset_.load(catalog());
    const Model model =
        calibrated_untrained(catalog().game(preset.game), preset.network, preset.seed);
    out.finish(model.serialize());
    if (json_) {
      print_json({{"model", out_}, {"game", preset.game}, {"parameters", model.parameter_count()}});
    } else {
      fmt::print("{}: an untrained {} model of {} parameters\n", printable(out_), preset.game,
                 model.parameter_count());
    }
  }

 private:
  PresetArguments preset_;
  std::string out_;
  bool json_ = false;
};

}  // namespace

CommandPtr init_command(const Catalog& catalog) { return std::make_unique<Init>(catalog); }

}  // namespace ludus::cli
