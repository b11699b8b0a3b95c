#include <fmt/core.h>

#include "cli/back_ends.h"
#include "cli/selftest/steps.h"
#include "cli/version.h"
#include "core/train/choose_device.h"
#include "core/train/nvidia_driver.h"
#include "core/train/torch_module.h"
#include "core/util/text.h"
#include "core/util/threads.h"

namespace ludus::cli::selftest {

Device Subject::through_libtorch() const {
  return {device.gpu, &torch_module(), device.uses_graphs};
}

std::string describe_machine(const Subject& subject) {
  torch_module();
  std::vector<std::string> facts = {
      fmt::format("Ludus {}", version_and_commit()), torch_back_end(),
      fmt::format("{} cores of {}", usable_cores(), processor_name())};
  if (subject.device.gpu) {
    const int cuda = nvidia_driver()->cuda_version;
    facts.push_back(fmt::format("{} of {}, with a driver for CUDA {}.{}", name_of(subject.device),
                                nvidia_driver()->gpus.size(), cuda / 1000, cuda % 1000 / 10));
  }
  return join(facts, "; ");
}

}  // namespace ludus::cli::selftest
