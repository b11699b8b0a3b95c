#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/records/input.h"
#include "core/util/files.h"
#include "games/go/katago_rules.h"

namespace ludus::cli::katago {

// KataGo's config: lines of KEY = VALUE, of which later ones win. Whoever reads it takes the keys
// that it knows. All calls throw InputError.
class Config {
 public:
  void read_file(const Path& file, int depth = 0);
  // `folder` is where the files that it includes are looked for.
  void read(Input& input, const Path& folder, int depth = 0);
  // "KEY=VALUE,KEY=VALUE". An empty value removes its key.
  void override_with(std::string_view list);

  std::optional<std::string> take(const std::string& key);
  std::optional<double> take_number(const std::string& key, double least, double most);
  std::optional<bool> take_flag(const std::string& key);
  // From the key "rules", or from a key for each rule.
  std::optional<go::RulesWithKomi> take_rules();
  const std::map<std::string, std::string>& rest() const { return values_; }

 private:
  void assign(std::string_view assignment);

  std::map<std::string, std::string> values_;
};

}  // namespace ludus::cli::katago
