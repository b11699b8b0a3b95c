#include "games/go/server_formats.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/records/charset.h"
#include "core/util/text.h"
#include "games/go/sgf_game.h"

namespace ludus::go {

void SgfConversion::add(std::string name, std::string_view text) {
  bytes_ += sizeof(sgf::Property) + text.size();
  if (bytes_ > kLargestField) {
    reject(reason::kOverLimit, "the game is longer than 1 MiB");
  } else {
    properties_.push_back({std::move(name), std::string(trim(text))});
  }
}

void SgfConversion::add_stone(std::string name, int column, int row) {
  const auto letter = [](int index) {
    return index >= 0 && index < 19 ? static_cast<char>('a' + index) : '?';
  };
  add(std::move(name), std::string{letter(column), letter(row)});
}

void SgfConversion::expect_moves(int count) {
  const auto moves = std::ranges::count_if(properties_, sgf::is_move);
  if (moves < count)
    reject(reason::kCutShort, fmt::format("it has {} of its {} moves", moves, count));
}

void SgfConversion::finish(const GameSink& sink) {
  std::string all;
  for (const sgf::Property& property : properties_) all += property.value + '\n';
  if (!is_utf8(all)) {
    const Charset charset = charset_of(all, sgf::value_of(properties_, {"CA"}));
    if (charset.is_guess) found_.guessed_charset = charset.name;
    for (sgf::Property& property : properties_) property.value = to_utf8(property.value, charset);
  }
  interpret(properties_, found_);
  sink(found_);
}

}  // namespace ludus::go
