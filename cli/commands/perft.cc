#include "cli/arguments/position.h"
#include "cli/output.h"
#include "core/util/clock.h"

namespace ludus::cli {
namespace {

class Perft final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    position_.declare(arguments);
    arguments.required("--depth", depth_, 0, 64, "The length of the sequences");
    arguments.json(json_);
  }

  void run() override {
    const Stopwatch clock;
    const std::uint64_t nodes =
        position_.game(catalog()).perft(*position_.state(catalog()), depth_);
    if (json_) {
      print_json({{"nodes", nodes}, {"seconds", clock.elapsed().count()}});
    } else {
      fmt::print("{} nodes in {:.3f} s\n", nodes, clock.elapsed().count());
    }
  }

 private:
  PositionArguments position_;
  int depth_ = 0;
  bool json_ = false;
};

}  // namespace

CommandPtr perft_command(const Catalog& catalog) { return std::make_unique<Perft>(catalog); }

}  // namespace ludus::cli
