#include "cli/arguments/position.h"
#include "cli/output.h"
#include "core/util/clock.h"

namespace ludus::cli {
namespace {

class Perft final : public Command {
 public:
  void declare(Arguments& arguments) override {
    position_.declare(arguments);
    arguments.required("--depth", depth_, 0, 64, "The length of the sequences");
    arguments.json(json_);
  }

  void run() override {
    const Stopwatch clock;
    const std::uint64_t nodes = position_.game().perft(*position_.state(), depth_);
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

CommandPtr perft_command() { return std::make_unique<Perft>(); }

}  // namespace ludus::cli
