#include "cli/commands/role_command.h"

#include <unistd.h>

#include <cstring>

#include "core/train/choose_device.h"
#include "core/train/nvidia_driver.h"
#include "core/util/error.h"
#include "core/util/log.h"
#include "core/util/text.h"
#include "core/util/threads.h"

namespace ludus::cli {

void RoleCommand::declare(Arguments& arguments) {
  preset_.declare(arguments);
  registry_.declare(arguments);
  keys_.declare_for_server(arguments);
  arguments.optional("--metrics", metrics_,
                     "Where to serve /metrics, /healthz and /readyz; port 0 takes a free one");
  declare_own(arguments);
}

void RoleCommand::run() {
  const Preset preset = preset_.load(catalog());
  const Keys keys = keys_.load();
  if (registry_.run.empty()) registry_.run = preset.name;
  const RegistryAddress registry = registry_.address(keys);
  const std::stop_token stop = stop_on_signal();
  const Device device = choose_device(preset.device);
  Monitor monitor(name_, Address::parse(metrics_));
  const bool lacks_driver = preset.device == DeviceChoice::kAuto && !nvidia_driver();
  log::info("running on {}{}", name_of(device),
            lacks_driver ? ", because no NVIDIA driver is installed" : "");
  monitor.gauge("on_gpu", "1 if the role runs its network on a GPU").Set(device.gpu.has_value());
  run_role({preset, catalog(), catalog().game(preset.game), registry, keys, device, monitor, stop});
}

void check_records(const Preset& preset, const std::vector<std::string>& files) {
  if (!files.empty() && !preset.reads_records()) {
    throw InputError(
        "the preset {} learns from self-play alone; --set records.share=1 learns from --records, "
        "and a smaller share mixes the two",
        quote(preset.name));
  }
  for (const std::string& file : files) {
    if (file != "-" && access(file.c_str(), R_OK) != 0)
      throw InputError("cannot open {}: {}", printable(file), std::strerror(errno));
  }
}

}  // namespace ludus::cli
