#pragma once

#include "cli/command.h"
#include "core/arena/elo.h"

namespace ludus::cli {

// The sequential test that may end a match early.
struct SprtArguments {
  std::string bounds{};
  std::string alpha = "0.05";
  std::string beta = "0.05";

  void declare(Arguments& arguments);
  // Nothing if none is asked for. Throws InputError.
  std::optional<Sprt> test() const;
};

}  // namespace ludus::cli
