#pragma once

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <optional>

namespace ludus::cli {

using Json = nlohmann::ordered_json;

inline void print_json(const Json& value) {
  fmt::print("{}\n", value.dump(-1, ' ', false, Json::error_handler_t::replace));
}

template <typename Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

}  // namespace ludus::cli
