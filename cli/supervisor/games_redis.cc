#include "cli/supervisor/games_redis.h"

#include <fcntl.h>
#include <unistd.h>

#include "cli/installation.h"
#include "core/util/error.h"
#include "core/util/log.h"
#include "core/util/process.h"
#include "core/util/text.h"

namespace ludus::cli {
namespace {

constexpr const char* kSocket = "redis.sock";

Path private_folder_in(const Path& data_folder) {
  if (!find_program(installation().redis_server)) throw InputError("redis-server is not installed");
  Path folder = absolute(data_folder / "games");
  make_folders(folder);
  std::error_code error;
  permissions(folder, std::filesystem::perms::owner_all, error);
  if (error || access(folder.c_str(), W_OK) != 0)
    throw InputError("cannot write to {}", printable(folder.string()));
  return folder;
}

std::uint64_t size_without_last_zeros(const File& file) {
  constexpr std::uint64_t kBlock = 1 << 16;
  for (std::uint64_t end = file.size(); end > 0; end -= std::min(end, kBlock)) {
    const std::uint64_t start = end - std::min(end, kBlock);
    const std::size_t last = file.read_at(start, end - start).find_last_not_of('\0');
    if (last != std::string::npos) return start + last + 1;
  }
  return 0;
}

// Passes on what Redis logs about a damaged append-only file, from now on.
class DamageReports {
 public:
  explicit DamageReports(const Path& log) : log_(log, O_RDONLY | O_CREAT), seen_(log_.size()) {}

  void relay() {
    std::string news = log_.read_at(seen_, log_.size() - std::min(seen_, log_.size()));
    news.resize(news.rfind('\n') + 1);
    seen_ += news.size();
    if (contains(news, "Truncating the AOF"))
      log::warn("the store of games was cut short, so its last change is lost, and any after that");
    for (const std::string_view line : split(news, "\n")) {
      if (contains(line, "Bad file format")) log::warn("the store of games: {}", printable(line));
    }
  }

 private:
  File log_;
  std::uint64_t seen_;
};

}  // namespace

// Every command in such a file ends with a line feed.
void mend_append_only_files(const Path& redis_folder) {
  std::error_code absent;
  for (const auto& entry :
       std::filesystem::directory_iterator(redis_folder / "appendonlydir", absent)) {
    if (!entry.path().string().ends_with(".incr.aof")) continue;
    const File file(entry.path(), O_RDWR);
    const std::uint64_t size = size_without_last_zeros(file);
    if (size == file.size()) continue;
    log::warn("{} ended in {} zeros, as after a power cut; whatever was written there is lost",
              printable(entry.path().string()), file.size() - size);
    resize_file(entry.path(), size);
    file.sync();
  }
}

Path usual_data_folder() {
  const char* data = std::getenv("XDG_DATA_HOME");
  if (data && *data) return Path(data) / "ludus";
  const char* home = std::getenv("HOME");
  if (!home || !*home) throw InputError("HOME is not set");
  return Path(home) / ".local/share/ludus";
}

GamesRedis::GamesRedis(const Path& data_folder)
    : folder_(private_folder_in(data_folder)), handle_(folder_, O_RDONLY | O_DIRECTORY) {
  thread_.spawn([this](const std::stop_token& stop) { supervise(stop); });
}

// A socket's path may have only 107 bytes, and the folder's own may be longer.
Address GamesRedis::address() const {
  return {fmt::format("/proc/self/fd/{}/{}", handle_.descriptor(), kSocket)};
}

void GamesRedis::supervise(const std::stop_token& stop) const {
  const Launch launch{
      {installation().redis_server, "--dir", folder_, "--port", "0", "--unixsocket", kSocket,
       "--appendonly", "yes", "--appendfsync", "always", "--save", "", "--loglevel", "warning"},
      folder_ / "redis.log"};
  std::optional<File> lock;
  while (!(lock = try_lock(folder_ / "lock"))) {
    if (!pause(Seconds(0.2), stop)) return;
  }
  // One that fails at once, as on a damaged file, is tried less and less often.
  for (Seconds delay{0.1};; delay = std::min(2 * delay, Seconds(60))) {
    const Stopwatch age;
    mend_append_only_files(folder_);
    DamageReports reports(launch.log);
    Process redis(launch);
    while (!redis.exit_status() && pause(Seconds(0.1), stop)) reports.relay();
    const int status = redis.stop(Seconds(10));
    reports.relay();
    if (stop.stop_requested()) return;
    log::warn("the store of games ended with status {} and will be started again; see {}", status,
              printable(launch.log.string()));
    if (age.elapsed() > Seconds(5)) delay = Seconds(0.1);
    if (!pause(delay, stop)) return;
  }
}

}  // namespace ludus::cli
