#include "cli/installation.h"

namespace ludus::cli {

Installation& installation() {
  static Installation current;
  return current;
}

std::vector<std::string> ludus_command(const std::vector<std::string>& arguments) {
  std::vector<std::string> words = installation().ludus;
  words.insert(words.end(), arguments.begin(), arguments.end());
  return words;
}

}  // namespace ludus::cli
