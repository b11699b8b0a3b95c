#pragma once

#include <deque>

#include "core/records/input.h"

namespace ludus::sgf {

// Gives an SGF file as UTF-8. It has to be decoded before it is parsed, because in East Asian
// charsets a character's second byte can look like a bracket or a backslash. Each game of a
// collection may have a charset of its own.
class Decoder {
 public:
  // `raw` must outlive it.
  explicit Decoder(Input& raw);
  Decoder(const Decoder&) = delete;

  Input& text() { return text_; }
  // The charset that was guessed for some of what has been taken from `text` since the last call;
  // empty if none was.
  std::string take_guess();

 private:
  void decode_more();

  Input& raw_;
  std::string charset_;  // Of the game that is being decoded; empty while it is not known.
  std::string decoded_;
  std::size_t handed_over_ = 0;  // Of `decoded_`.
  std::uint64_t decoded_before_ = 0;
  std::deque<std::pair<std::uint64_t, std::string>> guesses_;  // With their offsets in `text_`.
  Input text_;
};

// The same for a whole file.
std::string decoded(std::string_view raw);

}  // namespace ludus::sgf
