#pragma once

#include <string_view>
#include <vector>

namespace ludus::katago {

// The words and weights of a network's file, in order. Every call throws InputError, which names
// the layer.
class FileReader {
 public:
  explicit FileReader(std::string_view bytes) : rest_(bytes) {}

  std::string_view word();
  // Reads the name that starts a layer.
  void begin_layer() { layer_ = word(); }
  int integer(int least, int most);
  double real();
  // Weights are either words, or little-endian floats after the mark "@BIN@".
  std::vector<float> weights(std::size_t count);

  [[noreturn]] void refuse(std::string_view problem) const;

 private:
  std::string_view rest_;
  std::string_view layer_ = "the heading";
};

}  // namespace ludus::katago
