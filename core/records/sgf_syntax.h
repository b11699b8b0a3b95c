#pragma once

#include <span>

#include "core/records/format.h"

// SGF's brackets and parentheses, as editors and servers really write them.
namespace ludus::sgf {

constexpr int kDeepestNesting = 10'000;

// One value of a property. A property with several gives one of these for each.
struct Property {
  std::string name;   // Its capitals alone: "SZ" for SiZe.
  std::string value;  // In UTF-8, without escapes.
};

using Properties = std::span<const Property>;

inline bool is_move(const Property& property) {
  return property.name == "B" || property.name == "W";
}
inline bool is_setup(const Property& property) {
  return property.name == "AB" || property.name == "AW" || property.name == "AE";
}
inline Side mover(const Property& move) { return move.name == "B" ? Side::kFirst : Side::kSecond; }

// The first value under any of these names that is not blank.
std::string_view value_of(Properties properties, std::initializer_list<std::string_view> names);
// The players, event, place and date.
void read_heading(Properties properties, Record& record);
// If the property is a comment, adds it after the record's last move.
void add_comment(const Property& property, Record& record);
// Whether a game tree opens at the start of `text`.
bool opens_game(std::string_view text);

// Moves to the next game tree. Returns false if there is none.
bool find_game(Input& input);

class WrittenTree;

// Takes a game tree in UTF-8, and gives the properties on its main line in order. A fault goes to
// `found`. With a `tree`, it also notes every node there.
std::vector<Property> read_main_line(Input& input, FoundGame& found, WrittenTree* tree = nullptr);

std::string escape(std::string_view text);

}  // namespace ludus::sgf
