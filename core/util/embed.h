#pragma once

// Builds a text file into the program, as the C string `name`. Use it outside any namespace, and
// make the source file depend on the text in CMake.
#define LUDUS_EMBED(name, path)                                                       \
  asm(".pushsection .rodata\n" #name ": .incbin \"" path "\"\n.byte 0\n.popsection"); \
  extern "C" __attribute__((visibility("hidden")))                                    \
  const char name[];  // NOLINT(*-macro-parentheses,*-avoid-c-arrays)
