#pragma once

#include "core/records/format.h"

// SGF's brackets and parentheses, as editors and servers really write them.
namespace ludus::go::sgf {

constexpr int kDeepestNesting = 10'000;

// One value of a property. A property with several gives one of these for each.
struct Property {
  std::string name;   // Its capitals alone: "SZ" for SiZe.
  std::string value;  // In UTF-8, without escapes.
};

// Whether a game tree opens at the start of `text`.
bool opens_game(std::string_view text);

// Moves to the next game tree. Returns false if there is none.
bool find_game(Input& input);

// Takes a game tree, and gives the properties on its main line in order. A fault goes to `found`.
std::vector<Property> read_main_line(Input& input, FoundGame& found);

std::string escape(std::string_view text);

}  // namespace ludus::go::sgf
