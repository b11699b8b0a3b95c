#include "cli/command_line.h"
#include "games/catalog.h"

int main(int argc, char** argv) {
  return ludus::cli::run({argv + 1, argv + argc}, ludus::shipped_games());
}
