#include "core/records/charset.h"

#include <iconv.h>
#include <uchardet.h>

#include <algorithm>
#include <memory>
#include <ranges>

#include "core/util/text.h"

namespace ludus {
namespace {

class Converter {
 public:
  explicit Converter(const std::string& charset) : handle_(iconv_open("UTF-8", charset.c_str())) {}
  Converter(const Converter&) = delete;
  ~Converter() {
    if (usable()) iconv_close(handle_);
  }

  bool usable() const { return reinterpret_cast<std::intptr_t>(handle_) != -1; }

  // Advances both spans past what it has converted. Returns 0, or the errno that stopped it.
  int convert(std::string_view& from, std::span<char>& into) {
    char* source = const_cast<char*>(from.data());
    char* target = into.data();
    std::size_t source_left = from.size();
    std::size_t target_left = into.size();
    const bool failed = iconv(handle_, &source, &source_left, &target, &target_left) == SIZE_MAX;
    from.remove_prefix(from.size() - source_left);
    into = into.last(target_left);
    return failed ? errno : 0;
  }

  // Servers cut long names in the middle of a character, so an unfinished last one is dropped.
  std::optional<std::string> convert(std::string_view text) {
    std::string converted(4 * text.size(), '\0');
    std::span<char> room(converted);
    const int error = convert(text, room);
    if (error != 0 && error != EINVAL) return std::nullopt;
    converted.resize(converted.size() - room.size());
    return converted;
  }

 private:
  iconv_t handle_;
};

std::size_t valid_prefix(std::string_view text) {
  std::size_t valid = 0;
  while (valid < text.size()) {
    const std::size_t length = utf8_length(text.substr(valid));
    if (length == 0) break;
    valid += length;
  }
  return valid;
}

// A lone bad byte at the end is a cut character only where whole ones show that the text is UTF-8.
bool is_utf8(std::span<std::string* const> texts) {
  bool cut = false;
  bool whole = false;
  for (const std::string_view text :
       texts | std::views::transform([](auto* each) -> std::string_view { return *each; })) {
    const std::size_t valid = valid_prefix(text);
    const std::string_view rest = text.substr(valid);
    if (rest.size() > 3 || !std::ranges::all_of(rest, is_high)) return false;
    cut = cut || !rest.empty();
    whole = whole || std::ranges::count_if(text.substr(0, valid), is_high) > 2;
  }
  return !cut || whole;
}

// Files that declare an old standard often use a vendor's superset of it.
std::string superset_of(std::string_view charset) {
  std::string name = lower(trim(charset));
  if (name.starts_with("gb")) return "GB18030";
  if (contains(name, "jis")) return "CP932";
  if (name == "euc-kr" || name == "uhc" || name.starts_with("ks")) return "CP949";
  if (name.starts_with("utf") || contains(name, "/")) return "";
  return name;
}

std::string guess(std::string_view text) {
  const std::unique_ptr<uchardet, decltype(&uchardet_delete)> detector(uchardet_new(),
                                                                       uchardet_delete);
  uchardet_handle_data(detector.get(), text.data(), text.size());
  uchardet_data_end(detector.get());
  return superset_of(uchardet_get_charset(detector.get()));
}

// Accented Latin letters mostly stand alone, while other scripts come in runs.
bool looks_western(std::string_view text) {
  std::size_t high = 0;
  std::size_t paired = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    high += is_high(text[i]);
    paired += i > 0 && is_high(text[i]) && is_high(text[i - 1]);
  }
  return 4 * paired < high;
}

std::optional<std::vector<std::string>> convert_all(std::span<std::string* const> texts,
                                                    const std::string& charset) {
  if (charset.empty()) return std::nullopt;
  Converter converter(charset);
  if (!converter.usable()) return std::nullopt;
  std::vector<std::string> converted;
  for (const std::string* text : texts) {
    std::optional<std::string> one = converter.convert(*text);
    if (!one || valid_prefix(*one) < one->size()) return std::nullopt;
    converted.push_back(std::move(*one));
  }
  return converted;
}

// The first encoding that reveals a likely word, or else the first that fits.
std::vector<std::string> best_conversion(std::span<std::string* const> texts,
                                         const CharsetClues& clues) {
  std::string sample;
  for (const std::string* text : texts) {
    if (std::ranges::any_of(*text, is_high)) sample += *text + '\n';
  }
  const bool western = looks_western(sample);
  const std::vector<std::string> charsets = {superset_of(clues.declared),
                                             western ? "CP1252" : "",
                                             guess(sample),
                                             "GB18030",
                                             "CP932",
                                             "CP949",
                                             "BIG5",
                                             "LATIN1"};
  std::optional<std::vector<std::string>> first;
  for (const std::string& charset : charsets) {
    const auto converted = convert_all(texts, charset);
    if (!converted) continue;
    const std::string all = join(*converted, "\n");
    if (std::ranges::any_of(clues.likely_words,
                            [&](std::string_view word) { return contains(all, word); }))
      return *converted;
    if (!first) first = converted;
    if (clues.likely_words.empty()) break;
  }
  return first.value_or(std::vector<std::string>(texts.size()));
}

}  // namespace

std::optional<std::string> wide_charset(std::string_view head) {
  const auto zeros_from = [&](std::size_t first) {
    for (std::size_t i = 0; i < head.size(); ++i) {
      if ((head[i] == 0) != (i % 2 == first)) return false;
    }
    return head.size() >= 8;
  };
  if (head.starts_with("\xff\xfe") || zeros_from(1)) return "UTF-16LE";
  if (head.starts_with("\xfe\xff") || zeros_from(0)) return "UTF-16BE";
  return std::nullopt;
}

Input::Source converting_source(Input& input, const std::string& charset) {
  return [&input, converter = std::make_shared<Converter>(charset)](std::span<char> into) {
    std::span<char> room = into;
    while (room.size() == into.size() && input.peek() != Input::kEnd) {
      const std::string_view block = input.ahead(4096);
      std::string_view rest = block;
      converter->convert(rest, room);
      // Steps over a unit that is no character.
      input.skip(rest.size() == block.size() ? std::min<std::size_t>(2, block.size())
                                             : block.size() - rest.size());
    }
    return into.size() - room.size();
  };
}

void convert_to_utf8(std::span<std::string* const> texts, const CharsetClues& clues) {
  if (is_utf8(texts)) {
    for (std::string* text : texts) text->resize(valid_prefix(*text));
    return;
  }
  std::vector<std::string> converted = best_conversion(texts, clues);
  for (std::size_t i = 0; i < texts.size(); ++i) *texts[i] = std::move(converted[i]);
}

}  // namespace ludus
