#include <unistd.h>

#include "cli/back_ends.h"
#include "cli/doctor/diagnostics.h"
#include "cli/installation.h"
#include "core/inference/device.h"
#include "core/inference/precision.h"
#include "core/train/choose_device.h"
#include "core/train/nvidia_driver.h"
#include "core/train/torch_module.h"
#include "core/util/error.h"
#include "core/util/memory.h"
#include "core/util/process.h"
#include "core/util/text.h"
#include "core/util/threads.h"

namespace ludus::cli {
namespace {

using enum Diagnostic::Level;

constexpr double kGigabyte = 1e9;
constexpr double kEnoughGigabytes = 2;

Diagnostic warn_if(bool condition, std::string subject, std::string text, std::string advice) {
  return {condition ? kWarning : kFine, std::move(subject), std::move(text),
          condition ? std::move(advice) : ""};
}

Diagnostic memory() {
  const double size = static_cast<double>(usable_memory()) / kGigabyte;
  return warn_if(size < kEnoughGigabytes, "memory", fmt::format("{:.1f} GB", size),
                 "lower self_play.games_at_once and training.batch");
}

Diagnostic disk(const Path& folder) {
  std::error_code ignored;
  Path existing = absolute(folder);
  while (!exists(existing, ignored)) existing = existing.parent_path();
  const std::string name = printable(existing.string());
  if (!is_directory(existing) || access(existing.c_str(), W_OK) != 0)
    return {kProblem, "folder", "cannot write in " + name, "give ludus train another --dir"};
  const double room = static_cast<double>(space(existing).available) / kGigabyte;
  return warn_if(room < kEnoughGigabytes, "folder", fmt::format("{:.1f} GB free in {}", room, name),
                 "make room, or bound the run with keep.log_megabytes and keep.models");
}

Diagnostic redis() {
  if (const std::optional<Path> path = find_program(installation().redis_server))
    return {kFine, "Redis", printable(path->string())};
  return {kProblem, "Redis", "redis-server is not on the path",
          "install it, as with apt-get install redis-server"};
}

Diagnostic training() {
  try {
    torch_module();
    return {kFine, "training", torch_back_end()};
  } catch (const std::runtime_error& error) {
    return {kProblem, "training", printable(error.what()),
            "until that is mended, Ludus can only play and serve"};
  }
}

Diagnostic gpu() {
  if (!nvidia_driver()) return {kFine, "GPU", "no NVIDIA driver, so the processor is used"};
  if (const std::optional<std::string> obstacle = why_no_gpu())
    return {kWarning, "GPU", *obstacle, "until that is mended, the processor is used"};
  return {kFine, "GPU", name_of(choose_device(DeviceChoice::kCuda))};
}

}  // namespace

Diagnostics examine_machine(const Path& folder) {
  return {warn_if(usable_cores() < 2, "cores", std::to_string(usable_cores()),
                  "self-play and training will take turns; allow the process a second core"),
          warn_if(!has_native_int8(), "processor", join(instruction_sets(), ", "),
                  "without AVX2 networks are several times as slow; in a virtual machine, pass the "
                  "host's processor type through"),
          memory(),
          disk(folder),
          redis(),
          training(),
          gpu()};
}

}  // namespace ludus::cli
