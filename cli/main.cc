#include "cli/command_line.h"
#include "cli/process_settings.h"
#include "games/catalog.h"

int main(int argc, char** argv) {
  ludus::cli::use_utf8_locale();
  return ludus::cli::run({argv + 1, argv + argc}, ludus::shipped_games());
}
