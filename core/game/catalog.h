#pragma once

#include <memory>
#include <vector>

#include "core/game/game.h"

namespace ludus {

class RecordFormat;

// The games and record formats that a program knows. Thread-safe once filled.
class Catalog {
 public:
  const Game& add_game(std::shared_ptr<const Game> game);
  // Formats are asked in the order added whether they recognise a file.
  void add_format(std::shared_ptr<const RecordFormat> format);

  // Null if there is none of that name.
  const Game* find(std::string_view name) const;
  // Throws InputError.
  const Game& game(std::string_view name) const;

  const std::vector<std::shared_ptr<const Game>>& games() const { return games_; }
  const std::vector<std::shared_ptr<const RecordFormat>>& formats() const { return formats_; }

 private:
  std::vector<std::shared_ptr<const Game>> games_;
  std::vector<std::shared_ptr<const RecordFormat>> formats_;
};

}  // namespace ludus
