#include "cli/command.h"
#include "cli/output.h"
#include "cli/output_file.h"
#include "core/inference/onnx_examples.h"
#include "core/model/export/onnx.h"
#include "core/util/error.h"
#include "core/util/log.h"
#include "core/util/text.h"
#include "games/go/leela_zero.h"

namespace ludus::cli {
namespace {

constexpr int kExamples = 32;

class Export final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    arguments.required("model", path_,
                       "A model file, a run folder, or the name of a model that ships");
    arguments.required("--to", format_, "onnx or leela-zero");
    arguments.required("-o,--out", out_, "The file to write");
    arguments.optional(
        "--examples", examples_,
        "Also write some inputs and their fp32 outputs here, to check a program against");
    arguments.json(json_);
  }

  void run() override {
    if (format_ != "onnx" && format_ != "leela-zero")
      throw InputError("--to takes onnx or leela-zero, not {}", quote(format_));
    // Leela Zero reads compressed weights too.
    OutputFile out(out_,
                   format_ == "onnx" ? OutputFile::Content::kModel : OutputFile::Content::kText);
    std::optional<OutputFile> examples;
    if (!examples_.empty()) examples.emplace(examples_, OutputFile::Content::kModel);
    const std::string bytes = read_model_file(path_);
    const SharedModel model = at_place(printable(path_), [&] {
      return std::make_shared<const Model>(
          Model::read(bytes, catalog().game(game_of_model(bytes))));
    });
    out.finish(format_ == "onnx" ? to_onnx(*model) : go::to_leela_zero(*model));
    if (examples)
      examples->finish(onnx_examples(model, random_positions(*model->game, kExamples)).serialize());
    if (origin_of(bytes) == Origin::kUntrained)
      log::warn("{} is untrained, so what is exported knows nothing", printable(path_));
    if (json_) {
      print_json({{"file", out_}, {"format", format_}, {"game", model->game->name()}});
    } else {
      fmt::print("{}: a {} model for {}\n", printable(out_), model->game->name(), format_);
    }
  }

 private:
  std::string path_;
  std::string format_;
  std::string out_;
  std::string examples_;
  bool json_ = false;
};

}  // namespace

CommandPtr export_command(const Catalog& catalog) { return std::make_unique<Export>(catalog); }

}  // namespace ludus::cli
