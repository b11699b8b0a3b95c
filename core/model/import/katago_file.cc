#include "core/model/import/katago_file.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus::katago {

std::string_view FileReader::word() {
  while (!rest_.empty() && is_space(rest_.front())) rest_.remove_prefix(1);
  if (rest_.empty()) refuse("the file is cut short");
  const std::string_view found(rest_.begin(), std::ranges::find_if(rest_, is_space));
  rest_.remove_prefix(found.size());
  return found;
}

int FileReader::integer(int least, int most) {
  const std::string_view text = word();
  const std::optional<int> number = parse_number<int>(text);
  if (!number || *number < least || *number > most)
    refuse(fmt::format("{} stands where a number from {} to {} must", quote(text), least, most));
  return *number;
}

double FileReader::real() {
  const std::string_view text = word();
  const std::optional<double> number = parse_number<double>(text);
  if (!number) refuse(quote(text) + " is no number");
  return *number;
}

std::vector<float> FileReader::weights(std::size_t count) {
  static_assert(std::endian::native == std::endian::little);
  constexpr std::string_view kMark = "@BIN@";
  while (!rest_.empty() && is_space(rest_.front())) rest_.remove_prefix(1);
  const bool binary = rest_.starts_with(kMark);
  if (rest_.size() < (binary ? kMark.size() + count * sizeof(float) : count))
    refuse("the file is cut short");
  std::vector<float> values(count);
  if (binary) {
    std::memcpy(values.data(), &rest_[kMark.size()], count * sizeof(float));
    rest_.remove_prefix(kMark.size() + count * sizeof(float));
  } else {
    for (float& value : values) value = static_cast<float>(std::clamp(real(), -1e30, 1e30));
  }
  return values;
}

void FileReader::refuse(std::string_view problem) const {
  throw InputError("at {} of KataGo's network: {}", quote(layer_), problem);
}

}  // namespace ludus::katago
