#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace ludus {

using Path = std::filesystem::path;

[[noreturn]] void throw_errno(const std::string& what);

// An open file. Failing to open one throws InputError, and failing to read or write it throws
// std::system_error.
class File {
 public:
  // `flags` are those of open(2).
  File(Path path, int flags, int permissions = 0666);
  File(File&& other) noexcept;
  File& operator=(File&& other) noexcept;
  ~File();

  int descriptor() const { return descriptor_; }
  std::uint64_t size() const;
  // Fewer than `count` bytes only at the end of the file. Thread-safe.
  std::string read_at(std::uint64_t offset, std::size_t count) const;
  // The first offset from this one on that is not in a hole.
  std::uint64_t next_data(std::uint64_t offset) const;
  // Turns a range into zeros that take no room. Returns false if the file system cannot.
  bool punch_hole(std::uint64_t offset, std::uint64_t count) const;
  void write(std::string_view bytes) const;
  void sync() const;

 private:
  Path path_;
  int descriptor_;
};

// While it exists, this process refuses to open that file for reading, under any of its names.
class ReadBan {
 public:
  explicit ReadBan(Path path);
  ReadBan(const ReadBan&) = delete;
  ~ReadBan();

  // Throws InputError if the open file is under a ban.
  static void check(int descriptor);

 private:
  Path path_;
};

// Every input is opened with this, which respects the bans. `flags` are added to O_RDONLY.
File open_to_read(const Path& path, int flags = 0);

// Throws InputError if the file is missing or longer than `limit`.
std::string read_file(const Path& path, std::uint64_t limit);

enum class Durability { kSurvivesCrash, kSurvivesPowerLoss };

// Readers see the old content or the new, never a part.
void replace_file(const Path& path, std::string_view bytes,
                  Durability durability = Durability::kSurvivesPowerLoss);

// Makes the folder's list of names durable.
void sync_folder(const Path& folder);

// Throws InputError if the folder cannot be made.
void make_folders(const Path& folder);

// An exclusive lock that lasts until the file is closed or the process ends; nothing if another
// process holds it.
std::optional<File> try_lock(const Path& path);
bool is_locked(const Path& path);

Path own_executable();

}  // namespace ludus
