#pragma once

#include <string>
#include <vector>

#include "core/config/preset.h"
#include "core/game/catalog.h"
#include "core/util/files.h"

namespace ludus::cli {

struct Diagnostic {
  // A problem stops a run, and a warning makes it slow or weak.
  enum class Level { kFine, kWarning, kProblem };

  Level level;
  std::string subject;
  std::string text;
  std::string advice{};  // Empty only where all is fine.
};
using Diagnostics = std::vector<Diagnostic>;

// `folder` is where runs will go.
Diagnostics examine_machine(const Path& folder);
Diagnostics examine_preset(const Preset& preset, const Catalog& catalog);

}  // namespace ludus::cli
