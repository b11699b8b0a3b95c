#include "core/data/game_log.h"

#include <fcntl.h>

#include <bit>
#include <cstring>
#include <numeric>

#include "core/util/error.h"
#include "core/util/hash.h"
#include "core/util/text.h"
#include "core/util/versions.h"
#include "ludus/v1/run.pb.h"

namespace ludus {
namespace {

constexpr std::string_view kHeading = "ludus-games 1\n";
// No UTF-8 text holds these bytes, so a comment cannot pose as a frame.
constexpr std::string_view kMarker = "\xf7\xffLG";

struct FrameHeader {
  std::array<char, 4> marker;
  std::uint32_t size;
  std::uint32_t checksum;
};

std::optional<FrameHeader> header_of(std::string_view frame) {
  if (frame.size() < sizeof(FrameHeader) || !frame.starts_with(kMarker)) return std::nullopt;
  FrameHeader header{};
  std::memcpy(&header, frame.data(), sizeof header);
  return header.size == 0 || header.size > 2 * kLargestRecord ? std::nullopt
                                                              : std::optional(header);
}

bool read_record(const FrameHeader& header, std::string_view bytes, Record& record) {
  return bytes.size() == header.size && checksum(bytes) == header.checksum &&
         record.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()));
}

File open_log(const Path& path, GameLog::Access access) {
  if (access == GameLog::Access::kRead) return open_to_read(path);
  if (!exists(path)) replace_file(path, kHeading);
  return {path, O_RDWR | O_APPEND};
}

}  // namespace

bool GameLog::recognises(std::string_view head) {
  return head.starts_with(kHeading.substr(0, kHeading.find(' ') + 1));
}

void count_game(const Record& record, v1::RunStatus& counts) {
  counts.set_games(counts.games() + 1);
  counts.set_positions(counts.positions() + positions_in(record));
  counts.set_moves(counts.moves() + record.moves_size());
  counts.set_draws(counts.draws() + (record.result() == v1::RESULT_DRAW));
  counts.set_resignations_checked(counts.resignations_checked() +
                                  record.has_resignation_was_wrong());
  counts.set_resignations_wrong(counts.resignations_wrong() + record.resignation_was_wrong());
}

std::uint64_t GameLog::Location::start() const { return offset - sizeof(FrameHeader); }

GameLog::GameLog(const Path& path, Access access) : file_(open_log(path, access)) {
  at_place(printable(path.string()), [&] {
    const std::string head = file_.read_at(0, 2 * kHeading.size());
    refuse_later_heading(head, "ludus-games", 1);
    had_damaged_heading_ = !head.starts_with(kHeading);
    if (had_damaged_heading_ && !is_log_despite(head)) throw InputError("it is no game log");
  });
  if (had_damaged_heading_ && access == Access::kAppend) File(path, O_WRONLY).write(kHeading);
  // A writer that was killed may have left games that are readable but not yet on disk. They will
  // be acknowledged when they come again.
  if (access == Access::kAppend) file_.sync();
}

// A file with a damaged heading is still a game log if most of the heading's bytes are right, or if
// an intact game follows soon.
bool GameLog::is_log_despite(std::string_view heading) const {
  heading = heading.substr(0, kHeading.size());
  const int wrong = std::inner_product(heading.begin(), heading.end(), kHeading.begin(), 0,
                                       std::plus(), std::not_equal_to());
  bool has_game = false;
  scan(0, [&](const Record& /*record*/, Location /*location*/) { has_game = true; }, 1 << 16);
  return has_game || wrong <= static_cast<int>(heading.size()) / 4;
}

std::optional<GameLog::Location> GameLog::read_frame(std::uint64_t offset, Record& record) const {
  const std::optional<FrameHeader> header = header_of(file_.read_at(offset, sizeof(FrameHeader)));
  if (!header ||
      !read_record(*header, file_.read_at(offset + sizeof *header, header->size), record))
    return std::nullopt;
  return Location{offset + sizeof *header, header->size};
}

std::uint64_t GameLog::next_marker(std::uint64_t from, std::uint64_t end) const {
  constexpr std::size_t kBlock = 1 << 16;
  for (; from < end; from = file_.next_data(from + kBlock)) {
    const std::size_t found = file_.read_at(from, kBlock + kMarker.size()).find(kMarker);
    if (found != std::string::npos) return from + found;
  }
  return end;
}

GameLog::Scan GameLog::scan(std::uint64_t from,
                            const std::function<void(const Record&, Location)>& visit,
                            std::uint64_t until) const {
  Scan result{std::max<std::uint64_t>(from, kHeading.size()), 0};
  Record record;
  for (std::uint64_t offset = result.end, end = std::min(until, file_.size()); offset < end;) {
    if (const std::optional<Location> location = read_frame(offset, record)) {
      visit(record, *location);
      result.end = offset = location->end();
    } else {
      const std::uint64_t next = next_marker(offset + 1, end);
      const bool erased = file_.read_at(offset, 1) == std::string(1, 0);
      if (!erased) result.damaged_bytes += next - offset;
      offset = next;
    }
  }
  return result;
}

Record GameLog::read(Location location) const {
  Record record;
  const std::string frame = file_.read_at(location.start(), location.end() - location.start());
  const std::optional<FrameHeader> header = header_of(frame);
  if (!header || !read_record(*header, std::string_view(frame).substr(sizeof *header), record)) {
    throw std::runtime_error(
        fmt::format("the game log has been damaged at byte {}", location.offset));
  }
  return record;
}

std::vector<GameLog::Location> GameLog::append(const std::vector<const Record*>& records) {
  if (records.empty()) return {};
  const std::uint64_t start = file_.size();
  std::string frames;
  std::vector<Location> locations;
  for (const Record* record : records) {
    const std::string bytes = record->SerializeAsString();
    FrameHeader header{.size = static_cast<std::uint32_t>(bytes.size()),
                       .checksum = checksum(bytes)};
    kMarker.copy(header.marker.data(), header.marker.size());
    frames.append(reinterpret_cast<const char*>(&header), sizeof header);
    locations.push_back({start + frames.size(), header.size});
    frames += bytes;
  }
  file_.write(frames);
  file_.sync();
  return locations;
}

void GameLog::erase(std::uint64_t from, std::uint64_t to) {
  if (file_.punch_hole(from, to - from)) return;
  if (errno != EOPNOTSUPP) throw_errno("cannot drop old games");
  throw InputError("this file system cannot drop old games; set keep.log_megabytes to 0");
}

}  // namespace ludus
