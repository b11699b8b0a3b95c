#include "tests/fuzz/fuzz.h"

void fuzz(std::string_view bytes) { fuzz_format(".ugf", bytes); }
