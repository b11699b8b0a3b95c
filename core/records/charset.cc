#include "core/records/charset.h"

#include <iconv.h>
#include <uchardet.h>

#include <algorithm>
#include <array>
#include <memory>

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

 private:
  iconv_t handle_;
};

struct Converted {
  std::string text;
  std::ptrdiff_t bad_bytes = 0;
};

Converted convert(std::string_view text, const std::string& charset) {
  Converter converter(charset);
  Converted result;
  for (std::array<char, 4096> block{}; !text.empty();) {
    std::span<char> room(block);
    const int error = converter.convert(text, room);
    result.text.append(block.data(), block.size() - room.size());
    if (error == 0 || error == E2BIG || text.empty()) continue;
    ++result.bad_bytes;
    text.remove_prefix(1);
  }
  return result;
}

// Files that declare an old standard often use a vendor's superset of it.
std::string superset_of(std::string_view charset) {
  std::string name = lower(trim(charset));
  if (name.starts_with("gb")) return "GB18030";
  if (contains(name, "jis")) return "CP932";
  if (name == "euc-kr" || name == "uhc" || name.starts_with("ks")) return "CP949";
  if (name == "big5" || name == "big-5") return "BIG5-HKSCS";
  if (name == "iso-8859-1" || name == "latin1") return "CP1252";
  // A file that really is in UTF-16 has been converted by the time that its declaration is read.
  return name.starts_with("utf") ? "UTF-8" : name;
}

std::string known_charset(std::string_view declared) {
  std::string name = superset_of(declared);
  // iconv takes an empty name for the locale's, and what follows a slash for options.
  return !name.empty() && !contains(name, "/") && Converter(name).usable() ? name : "";
}

std::string guess_charset(std::string_view text) {
  const std::unique_ptr<uchardet, decltype(&uchardet_delete)> detector(uchardet_new(),
                                                                       uchardet_delete);
  uchardet_handle_data(detector.get(), text.data(), text.size());
  uchardet_data_end(detector.get());
  const std::string name = known_charset(uchardet_get_charset(detector.get()));
  // SGF and PGN both specify Latin-1.
  return name.empty() ? "CP1252" : name;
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

bool is_utf8(std::string_view text) {
  for (std::size_t length = 0; !text.empty(); text.remove_prefix(length)) {
    length = is_high(text[0]) ? utf8_length(text) : 1;
    if (length == 0) return false;
  }
  return true;
}

Charset charset_of(std::string_view text, std::string_view declared) {
  const std::string known = known_charset(declared);
  const Charset stated{known.empty() ? "UTF-8" : known, known.empty()};
  // Servers cut names in the middle of a character, so a few bad bytes prove nothing.
  const bool fits =
      3 * convert(text, stated.name).bad_bytes <= std::ranges::count_if(text, is_high);
  return fits ? stated : Charset{guess_charset(text), true};
}

std::string to_utf8(std::string_view text, const Charset& charset) {
  std::string converted = convert(text, charset.name).text;
  // iconv lets code points through that Unicode does not have.
  return is_utf8(converted) ? converted : convert(converted, "LATIN1").text;
}

}  // namespace ludus
