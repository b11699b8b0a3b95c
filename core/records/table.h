#pragma once

#include <deque>
#include <optional>

#include "core/records/input.h"

namespace ludus {

using Row = std::vector<std::string>;

// The fields of one CSV row; nothing if a quote is left open.
std::optional<Row> split_row(std::string_view text, char separator);

// The rows of a CSV table, whose fields may span lines. Empty rows are passed over.
class TableReader {
 public:
  struct Entry {
    std::string place;
    std::optional<Row> row;  // Nothing for a line that starts no row of the table's width.
  };

  TableReader(Input& input, char separator, std::size_t width)
      : input_(input), separator_(separator), width_(width) {}

  std::optional<Entry> next();

 private:
  struct Line {
    std::string place;
    std::string text;
  };

  bool has_line(std::size_t index);
  std::optional<Row> take_row();

  Input& input_;
  char separator_;
  std::size_t width_;
  std::deque<Line> lines_;  // Read ahead, so that a stray quote costs only its own line.
};

}  // namespace ludus
