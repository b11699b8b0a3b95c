#include "core/model/import/foreign.h"

#include <zlib.h>

#include <memory>

#include "core/model/import/katago.h"
#include "core/model/import/leela_zero.h"
#include "core/model/import/onnx.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {
namespace {

constexpr std::size_t kHeadBytes = 512;

bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1f\x8b\x08"); }

// Stops after `most` bytes, or at damage. `whole` says whether it reached the end.
std::string gunzip(std::string_view bytes, std::size_t most, bool& whole) {
  constexpr int kGzipWindow = 16 + MAX_WBITS;
  constexpr std::size_t kChunk = 1 << 20;
  z_stream stream{};
  if (inflateInit2(&stream, kGzipWindow) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> closer(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
  stream.avail_in = bytes.size();
  std::string text;
  int state = Z_OK;
  while (state == Z_OK && text.size() < most) {
    stream.avail_out = std::min(kChunk, most - text.size());
    text.resize(text.size() + stream.avail_out);
    stream.next_out = reinterpret_cast<Bytef*>(&text[stream.total_out]);
    state = inflate(&stream, Z_NO_FLUSH);
    text.resize(stream.total_out);
  }
  whole = state == Z_STREAM_END;
  return text;
}

}  // namespace

// KataGo's file starts with a name, a version and a count of planes. Leela Zero's starts with a
// version, and goes on with weights. ONNX starts with the tag of its version, where safetensors has
// eight bytes of length and then a brace.
std::optional<std::string_view> foreign_format(std::string_view bytes) {
  // The upper three bytes of each version of its format.
  if (bytes.size() > 4 && bytes.substr(1, 3) == "\x2f\xf3\x7a") return "stockfish";
  if (bytes.size() > 8 && bytes[0] == '\x08' && bytes[2] != '\0' &&
      bytes.substr(7, 2) != std::string_view("\0{", 2))
    return "onnx";
  bool whole = false;
  const std::string head =
      is_gzip(bytes) ? gunzip(bytes, kHeadBytes, whole) : std::string(bytes.substr(0, kHeadBytes));
  const std::vector<std::string_view> words = split(head);
  if (words.size() < 4 || printable(words[0]) != words[0]) return std::nullopt;
  if (words[0] == "1" || words[0] == "2")
    return parse_number<double>(words[1]) ? std::optional("leela-zero") : std::nullopt;
  if (parse_number<int>(words[1]) && parse_number<int>(words[2])) return "katago";
  return std::nullopt;
}

std::string game_of_foreign(std::string_view bytes) {
  return foreign_format(bytes) == "onnx" ? onnx_import::game_of(bytes) : "go19";
}

Model import_model(std::string_view bytes, const Game& game) {
  const std::string_view format = foreign_format(bytes).value();
  if (format == "stockfish") {
    throw InputError(
        "it is an NNUE of Stockfish's, which cannot be imported; one of Stockfish 15.1 can teach a "
        "run as replay.teacher_network");
  }
  if (format == "onnx") {
    Model model = onnx_import::read(bytes, game);
    model.check();
    return model;
  }
  if (game.traits().family != "go") throw InputError("the model is for Go, not {}", game.name());
  std::string inflated;
  if (is_gzip(bytes)) {
    bool whole = false;
    inflated = gunzip(bytes, kLargestTensorFile, whole);
    if (!whole) throw InputError("it is damaged or cut short, or holds more than 2 GiB");
    bytes = inflated;
  }
  Model model = format == "katago" ? katago::read(bytes, game) : leela_zero::read(bytes, game);
  model.check();
  return model;
}

}  // namespace ludus
