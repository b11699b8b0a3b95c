#include "cli/version.h"

#include <fmt/core.h>

#include "cli/back_ends.h"
#include "core/util/text.h"

namespace ludus::cli {

std::string version_text() {
  std::string torch = "no LibTorch (ludus doctor says why)";
  try {
    torch = torch_back_end();
  } catch (const std::runtime_error&) {  // NOLINT(bugprone-empty-catch): playing needs none.
  }
  return fmt::format("ludus {}\nback ends: {}, {}, Gloo\ninstruction sets: {}",
                     version_and_commit(), onednn_back_end(), torch,
                     join(instruction_sets(), ", "));
}

}  // namespace ludus::cli
