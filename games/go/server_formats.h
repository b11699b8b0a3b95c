// The formats of Go servers, which are read by translating them into SGF's properties.
#pragma once

#include <memory>

#include "core/records/format.h"
#include "core/records/sgf_syntax.h"

namespace ludus::go {

std::shared_ptr<const RecordFormat> make_gib_format();  // Tygem's.
std::shared_ptr<const RecordFormat> make_ngf_format();  // WBaduk's.
std::shared_ptr<const RecordFormat> make_ugf_format();  // Pandanet's.

// One game on its way into SGF's terms.
class SgfConversion {
 public:
  explicit SgfConversion(std::string place) : found_{std::move(place)} {}

  // The text is in the file's own encoding.
  void add(std::string name, std::string_view text);
  // Counted from 0 at the top left.
  void add_stone(std::string name, int column, int row);
  void reject(std::string_view why, std::string detail) { found_.reject(why, std::move(detail)); }
  // For a file that says how many moves it has.
  void expect_moves(int count);
  void finish(const GameSink& sink);

 private:
  FoundGame found_;
  std::vector<sgf::Property> properties_;
  std::size_t bytes_ = 0;
};

}  // namespace ludus::go
