#include "core/util/files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <mutex>
#include <set>
#include <system_error>
#include <utility>

#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {
namespace {

constexpr struct flock kWholeFile{.l_type = F_WRLCK, .l_whence = SEEK_SET};

struct Bans {
  std::mutex mutex;
  std::set<Path> paths;
};

Bans& bans() {
  static Bans all;
  return all;
}

bool is_same_file(int descriptor, const Path& path) {
  struct stat opened{};
  struct stat named{};
  return fstat(descriptor, &opened) == 0 && stat(path.c_str(), &named) == 0 &&
         S_ISREG(opened.st_mode) && opened.st_dev == named.st_dev && opened.st_ino == named.st_ino;
}

}  // namespace

void throw_errno(const std::string& what) {
  throw std::system_error(errno, std::generic_category(), what);
}

File::File(Path path, int flags, int permissions)
    : path_(std::move(path)), descriptor_(open(path_.c_str(), flags | O_CLOEXEC, permissions)) {
  if (descriptor_ >= 0) return;
  if (errno == ENOSPC) throw_errno("cannot create " + path_.string());
  const std::string cause = std::generic_category().message(errno);
  throw InputError("cannot open {}: {}", printable(path_.string()), cause);
}

File::File(File&& other) noexcept
    : path_(std::move(other.path_)), descriptor_(std::exchange(other.descriptor_, -1)) {}

File& File::operator=(File&& other) noexcept {
  std::swap(path_, other.path_);
  std::swap(descriptor_, other.descriptor_);
  return *this;
}

File::~File() {
  if (descriptor_ >= 0) close(descriptor_);
}

std::uint64_t File::size() const {
  struct stat status{};
  if (fstat(descriptor_, &status) != 0) throw_errno("cannot measure " + path_.string());
  return status.st_size;
}

std::string File::read_at(std::uint64_t offset, std::size_t count) const {
  std::string bytes(count, '\0');
  std::size_t done = 0;
  while (done < count) {
    const ssize_t got =
        TEMP_FAILURE_RETRY(pread(descriptor_, &bytes[done], count - done, offset + done));
    if (got < 0) throw_errno("cannot read " + path_.string());
    if (got == 0) break;
    done += got;
  }
  bytes.resize(done);
  return bytes;
}

std::uint64_t File::next_data(std::uint64_t offset) const {
  const off_t found = lseek(descriptor_, offset, SEEK_DATA);
  return found < 0 ? offset : found;
}

bool File::punch_hole(std::uint64_t offset, std::uint64_t count) const {
  return fallocate(descriptor_, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, offset, count) == 0;
}

void File::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = TEMP_FAILURE_RETRY(::write(descriptor_, bytes.data(), bytes.size()));
    if (written < 0) throw_errno("cannot write " + path_.string());
    bytes.remove_prefix(written);
  }
}

void File::sync() const {
  if (fsync(descriptor_) != 0) throw_errno("cannot save " + path_.string());
}

ReadBan::ReadBan(Path path) : path_(std::move(path)) {
  const std::scoped_lock lock(bans().mutex);
  if (!bans().paths.insert(path_).second)
    throw InputError("{} is given for two outputs", printable(path_.string()));
}

ReadBan::~ReadBan() {
  const std::scoped_lock lock(bans().mutex);
  bans().paths.erase(path_);
}

void ReadBan::check(int descriptor) {
  const std::scoped_lock lock(bans().mutex);
  for (const Path& path : bans().paths) {
    if (is_same_file(descriptor, path)) {
      throw InputError("{} is both an input and the output; choose another output",
                       printable(path.string()));
    }
  }
}

File open_to_read(const Path& path, int flags) {
  File file(path, O_RDONLY | flags);
  ReadBan::check(file.descriptor());
  return file;
}

std::string read_file(const Path& path, std::uint64_t limit) {
  const File file = open_to_read(path, O_NONBLOCK);
  const std::string name = printable(path.string());
  if (!is_regular_file(path)) throw InputError("{} is not a plain file", name);
  if (file.size() > limit) throw InputError("{} is over the limit of {} bytes", name, limit);
  return file.read_at(0, file.size());
}

void replace_file(const Path& path, std::string_view bytes, Durability durability) {
  if (is_directory(path)) throw InputError("{} is a folder", printable(path.string()));
  const Path partial = path.string() + ".partial";
  const File file(partial, O_WRONLY | O_CREAT | O_TRUNC);
  file.write(bytes);
  if (durability == Durability::kSurvivesPowerLoss) file.sync();
  rename(partial, path);
  if (durability == Durability::kSurvivesPowerLoss) sync_folder(absolute(path).parent_path());
}

void sync_folder(const Path& folder) { File(folder, O_RDONLY | O_DIRECTORY).sync(); }

void make_folders(const Path& folder) {
  std::error_code error;
  create_directories(folder, error);
  if (error)
    throw InputError("cannot make the folder {}: {}", printable(folder.string()), error.message());
}

std::optional<File> try_lock(const Path& path) {
  File file(path, O_RDWR | O_CREAT);
  if (fcntl(file.descriptor(), F_OFD_SETLK, &kWholeFile) == 0) return file;
  if (errno != EAGAIN && errno != EACCES) throw_errno("cannot lock " + path.string());
  return std::nullopt;
}

bool is_locked(const Path& path) {
  if (!exists(path)) return false;
  struct flock holder = kWholeFile;
  return fcntl(File(path, O_RDONLY).descriptor(), F_OFD_GETLK, &holder) == 0 &&
         holder.l_type != F_UNLCK;
}

Path own_executable() { return std::filesystem::read_symlink("/proc/self/exe"); }

}  // namespace ludus
