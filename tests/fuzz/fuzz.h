#pragma once

#include <cstdio>
#include <cstdlib>
#include <string_view>

// Each target defines this. It may throw InputError, and nothing else.
void fuzz(std::string_view bytes);

inline void require(bool condition, const char* what) {
  if (condition) return;
  std::fprintf(stderr, "not true: %s\n", what);
  std::abort();
}

// Reads the bytes in one format. Every usable game must be legal, and survive writing and reading.
void fuzz_format(std::string_view extension, std::string_view bytes);
