#include "core/records/table.h"

#include <algorithm>

#include "core/util/text.h"

namespace ludus {
namespace {

constexpr std::size_t kMostLinesInRow = 2000;

// Takes a row a line at a time.
class Splitter {
 public:
  explicit Splitter(char separator) : separator_(separator) {}

  // Returns whether the row is complete.
  bool add(std::string_view line) {
    if (quoted_) row.back() += '\n';
    for (std::size_t i = 0; i < line.size(); ++i) {
      if (line[i] == '"' && quoted_) {
        quoted_ = line.substr(i + 1).starts_with('"');
        if (quoted_) row.back() += line[++i];
      } else if (line[i] == '"' && row.back().size() < 4 && trim(row.back()).empty()) {
        quoted_ = true;
      } else if (line[i] == separator_ && !quoted_) {
        row.emplace_back();
      } else {
        row.back() += line[i];
      }
    }
    return !quoted_;
  }

  Row row{""};

 private:
  char separator_;
  bool quoted_ = false;
};

bool is_blank(std::string_view field) { return trim(field).empty(); }

}  // namespace

std::optional<Row> split_row(std::string_view text, char separator) {
  Splitter splitter(separator);
  if (!splitter.add(text)) return std::nullopt;
  return std::move(splitter.row);
}

bool TableReader::has_line(std::size_t index) {
  while (lines_.size() <= index && input_.peek() != Input::kEnd)
    lines_.push_back({input_.place(), input_.read_line()});
  return index < lines_.size();
}

std::optional<Row> TableReader::take_row() {
  Splitter splitter(separator_);
  Row& row = splitter.row;
  std::size_t used = 0;
  std::size_t bytes = 0;
  bool complete = false;
  for (; !complete && used < kMostLinesInRow && bytes <= kLargestField && has_line(used); ++used) {
    bytes += lines_[used].text.size();
    complete = splitter.add(lines_[used].text);
  }
  while (row.size() > width_ && is_blank(row.back())) row.pop_back();
  const bool sound = complete && bytes <= kLargestField &&
                     (row.size() == width_ || std::ranges::all_of(row, is_blank));
  lines_.erase(lines_.begin(), lines_.begin() + static_cast<std::ptrdiff_t>(sound ? used : 1));
  if (!sound) return std::nullopt;
  return std::move(row);
}

std::optional<TableReader::Entry> TableReader::next() {
  while (has_line(0)) {
    Entry entry{lines_.front().place, take_row()};
    if (!entry.row || !std::ranges::all_of(*entry.row, is_blank)) return entry;
  }
  return std::nullopt;
}

}  // namespace ludus
