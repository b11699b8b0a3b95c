#pragma once

#include <nlohmann/json.hpp>

#include "core/util/error.h"

namespace ludus {

// Parses the JSON in a model file. Its only fractions are shares, and its nesting is shallow. A
// huge number would overflow on becoming a size, and deep nesting would overflow the stack.
inline nlohmann::json parse_model_json(std::string_view text) {
  return nlohmann::json::parse(text, [](int depth, nlohmann::json::parse_event_t /*event*/,
                                        nlohmann::json& value) {
    if (depth > 16 || (value.is_number_float() && std::abs(value.get<double>()) > 1)) {
      throw InputError("damaged: its description has a number or a nesting that is out of range");
    }
    return true;
  });
}

}  // namespace ludus
