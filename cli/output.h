#pragma once

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <optional>

#include "core/arena/elo.h"

namespace ludus::cli {

using Json = nlohmann::ordered_json;

inline void print_json(const Json& value) {
  fmt::print("{}\n", value.dump(-1, ' ', false, Json::error_handler_t::replace));
}

template <typename Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

// "lower", "upper", or null for a rating that is no bound.
inline Json json_of(Elo::Bound bound) {
  if (bound == Elo::Bound::kNone) return {};
  return bound == Elo::Bound::kLower ? "lower" : "upper";
}

}  // namespace ludus::cli
