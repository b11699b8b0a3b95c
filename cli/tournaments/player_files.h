#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/util/files.h"

namespace ludus::cli {

// The models, engines and books that a tournament's games depend on, by a hash of their content.
class PlayerFiles {
 public:
  // Takes each word of the descriptions that names a file, a run folder, a model that ships or a
  // program.
  explicit PlayerFiles(const std::vector<std::string>& descriptions);

  // The name of one that differs from what the folder's games were played with.
  std::optional<std::string> changed_since(const Path& folder) const;
  // Does nothing if the folder has the hashes already.
  void save_in(const Path& folder) const;

 private:
  std::map<std::string, std::string> hashes_;
};

}  // namespace ludus::cli
