#include "core/run/tensorboard.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <google/protobuf/unknown_field_set.h>

#include <bit>

#include "core/util/clock.h"

namespace ludus {
namespace {

using Fields = google::protobuf::UnknownFieldSet;

constexpr std::string_view kEnding = ".ludus";

// The numbers of the fields in TensorBoard's messages Event, Summary and Summary.Value.
constexpr int kWallTime = 1;
constexpr int kStep = 2;
constexpr int kFileVersion = 3;
constexpr int kSummary = 5;
constexpr int kValue = 1;
constexpr int kTag = 1;
constexpr int kSimpleValue = 2;

std::string bytes_of(auto number) {
  static_assert(std::endian::native == std::endian::little);
  return {reinterpret_cast<const char*>(&number), sizeof number};
}

// Castagnoli's CRC, which zlib lacks, rotated and shifted as the format demands.
std::string checksum_of(std::string_view bytes) {
  std::uint32_t crc = UINT32_MAX;
  for (const char byte : bytes) {
    crc ^= static_cast<unsigned char>(byte);
    for (int bit = 0; bit < 8; ++bit) crc = crc >> 1 ^ (crc & 1) * 0x82F63B78U;
  }
  return bytes_of(std::rotr(~crc, 15) + 0xA282EAD8U);
}

std::string frame_of(const Fields& event) {
  std::string body;
  event.SerializeToString(&body);
  const std::string length = bytes_of(std::uint64_t{body.size()});
  return length + checksum_of(length) + body + checksum_of(body);
}

File new_file(const Path& folder) {
  make_folders(folder);
  for (const Path& old : std::filesystem::directory_iterator(folder)) {
    if (old.extension() == kEnding && old.filename().string().starts_with("events.")) remove(old);
  }
  return {folder / fmt::format("events.out.tfevents.{:.0f}{}", unix_time(), kEnding),
          O_WRONLY | O_CREAT | O_TRUNC};
}

}  // namespace

EventFile::EventFile(const Path& folder, const std::vector<HistoryRow>& rows)
    : file_(new_file(folder)) {
  Fields heading;
  heading.AddFixed64(kWallTime, std::bit_cast<std::uint64_t>(unix_time()));
  heading.AddLengthDelimited(kFileVersion, "brain.Event:2");
  file_.write(frame_of(heading));
  for (const HistoryRow& row : rows) add(row);
}

void EventFile::add(const HistoryRow& row) const {
  Fields summary;
  for (const auto& [name, number] : row) {
    if (name == "step" || name == "time") continue;
    Fields scalar;
    scalar.AddLengthDelimited(kTag, std::string(name));
    scalar.AddFixed32(kSimpleValue, std::bit_cast<std::uint32_t>(static_cast<float>(number)));
    scalar.SerializeToString(summary.AddLengthDelimited(kValue));
  }
  if (summary.empty()) return;
  Fields event;
  event.AddFixed64(kWallTime, std::bit_cast<std::uint64_t>(row.at("time")));
  event.AddVarint(kStep, static_cast<std::uint64_t>(row.at("step")));
  summary.SerializeToString(event.AddLengthDelimited(kSummary));
  file_.write(frame_of(event));
}

}  // namespace ludus
