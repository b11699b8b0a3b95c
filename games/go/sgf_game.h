#pragma once

#include "games/go/sgf_syntax.h"

namespace ludus::go::sgf {

// Turns the properties of a main line into a record, or says why it cannot.
void interpret(const std::vector<Property>& properties, FoundGame& found);

}  // namespace ludus::go::sgf
