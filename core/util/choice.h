// Enums whose values have names in presets, options and files.
#pragma once

#include <string_view>

namespace ludus {

// An enum specialises it with the names of its values, in their order and with spaces between.
template <typename Enum>
inline constexpr std::string_view kNames{};

template <typename Enum>
concept Choice = !kNames<Enum>.empty();

std::string_view name_at(std::string_view names, int index);
int index_of_name(std::string_view names, std::string_view name, std::string_view what);

template <Choice Enum>
std::string_view name_of(Enum value) {
  return name_at(kNames<Enum>, static_cast<int>(value));
}

// Throws InputError, whose message calls the choice `what`.
template <Choice Enum>
Enum parse_choice(std::string_view name, std::string_view what) {
  return static_cast<Enum>(index_of_name(kNames<Enum>, name, what));
}

}  // namespace ludus
