#include "cli/arguments/preset.h"
#include "cli/output.h"
#include "core/inference/calibration.h"
#include "core/util/text.h"
#include "games/catalog.h"

namespace ludus::cli {
namespace {

class Init final : public Command {
 public:
  void declare(Arguments& arguments) override {
    preset_.declare(arguments);
    arguments.required("-o,--out", out_, "The model file to write");
    arguments.json(json_);
  }

  void run() override {
    const Preset preset = preset_.load();
    const Model model = calibrated_untrained(shipped_games().game(preset.game), preset);
    replace_file(out_, model.serialize());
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

CommandPtr init_command() { return std::make_unique<Init>(); }

}  // namespace ludus::cli
