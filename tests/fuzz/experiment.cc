#include "core/config/experiment.h"

#include "tests/fuzz/fuzz.h"

void fuzz(std::string_view bytes) {
  for (const auto& variant : ludus::Experiment::parse(bytes, "file").variants)
    require(variant.name.find_first_of("/.") == std::string::npos, "a name is no path");
}
