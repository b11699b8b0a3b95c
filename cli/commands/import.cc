#include "cli/command.h"
#include "cli/output.h"
#include "cli/output_file.h"
#include "core/inference/calibration.h"
#include "core/model/import/foreign.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus::cli {
namespace {

class Import final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    arguments.required("file", path_,
                       "A network of KataGo's or Leela Zero's, an ONNX file, or a model");
    arguments.required("-o,--out", out_, "The model file to write");
    arguments.optional("--game", game_,
                       "The board that the model is for; otherwise the file's own");
    arguments.json(json_);
  }

  void run() override {
    OutputFile out(out_, OutputFile::Content::kModel);
    const std::string bytes = read_model_file(path_);
    Model model = at_place(printable(path_), [&] {
      return Model::read(bytes, catalog().game(game_.empty() ? game_of_model(bytes) : game_));
    });
    model.calibration = calibrate(model, positions_for(model));
    out.finish(model.serialize());
    const std::string_view format = foreign_format(bytes).value_or("ludus");
    if (json_) {
      print_json({{"file", out_},
                  {"format", format},
                  {"game", model.game->name()},
                  {"parameters", model.parameter_count()},
                  {"int8_drift", model.calibration->drift}});
    } else {
      fmt::print("{}: a {} model of {} parameters, from the format {}\n", printable(out_),
                 model.game->name(), model.parameter_count(), format);
    }
  }

 private:
  std::string path_;
  std::string out_;
  std::string game_;
  bool json_ = false;
};

}  // namespace

CommandPtr import_command(const Catalog& catalog) { return std::make_unique<Import>(catalog); }

}  // namespace ludus::cli
