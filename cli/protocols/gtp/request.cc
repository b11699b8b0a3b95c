#include "cli/protocols/gtp/request.h"

#include "core/util/text.h"

namespace ludus::cli::gtp {
namespace {

bool names(std::string_view word, std::string_view side) {
  return lower(word) == side || lower(word) == side.substr(0, 1);
}

}  // namespace

bool is_side(std::string_view word, const Game& game) {
  return names(word, game.name_of(Side::kFirst)) || names(word, game.name_of(Side::kSecond));
}

Side parse_side(std::string_view word, const Game& game) {
  if (!is_side(word, game)) throw InputError("invalid color");
  return names(word, game.name_of(Side::kFirst)) ? Side::kFirst : Side::kSecond;
}

Request::Request(std::vector<std::string_view> words, Console& console) : console_(console) {
  const bool has_id = is_digit(words[0][0]) && words.size() > 1;
  if (has_id) id_ = words[0];
  name_ = lower(words[has_id]);
  arguments_.assign(words.begin() + has_id + 1, words.end());
}

std::string_view Request::word(std::size_t index) const {
  if (index >= arguments_.size()) throw InputError("syntax error");
  return arguments_[index];
}

std::string Request::rest(std::size_t index) const {
  word(index);
  return join({arguments_.begin() + index, arguments_.end()}, " ");
}

int Request::number(std::size_t index) const { return static_cast<int>(duration(index).count()); }

double Request::real_number(std::size_t index) const {
  const std::optional<double> value = parse_number<double>(word(index));
  if (!value || std::abs(*value) > INT32_MAX) throw InputError("syntax error");
  return *value;
}

Seconds Request::duration(std::size_t index) const {
  if (real_number(index) < 0) throw InputError("syntax error");
  return Seconds(real_number(index));
}

void Request::begin_stream() {
  console_.write(fmt::format("={}\n", id_));
  streams_ = true;
}

void Request::succeed(std::string_view result) {
  console_.write(streams_ ? fmt::format("{}\n", result) : fmt::format("={} {}\n\n", id_, result));
}

void Request::fail(std::string_view cause) {
  console_.write(streams_ ? "\n" : fmt::format("?{} {}\n\n", id_, printable(cause)));
}

}  // namespace ludus::cli::gtp
