#include "core/records/sources.h"

#include <archive.h>
#include <archive_entry.h>
#include <unistd.h>

#include <algorithm>

#include "core/records/charset.h"
#include "core/records/read_ahead.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {
namespace {

using namespace std::string_view_literals;
using Use = std::function<void(Input&)>;

constexpr int kDeepestArchive = 4;

bool is_packed(std::string_view head) {
  constexpr std::array kMagics = {"\x1f\x8b"sv,         "BZh"sv,
                                  "\xfd\x37zXZ"sv,      "\x28\xb5\x2f\xfd"sv,
                                  "\x50\x2a\x4d\x18"sv, "PK\x03\x04"sv};
  constexpr std::size_t kTarMagicAt = 257;
  return std::ranges::any_of(kMagics,
                             [&](std::string_view magic) { return head.starts_with(magic); }) ||
         (head.size() > kTarMagicAt && head.substr(kTarMagicAt).starts_with("ustar") &&
          contains(head, "\0"sv));
}

// What macOS and version control leave beside the real files.
bool is_litter(const Path& path) {
  return path.filename().string().starts_with("._") || std::ranges::count(path, Path(".git")) > 0;
}

// The members of an archive, or the content of a compressed file as a lone member.
class Archive {
 public:
  explicit Archive(Input& packed) : packed_(packed) {
    archive_read_support_filter_gzip(handle_.get());
    archive_read_support_filter_bzip2(handle_.get());
    archive_read_support_filter_xz(handle_.get());
    archive_read_support_filter_zstd(handle_.get());
    archive_read_support_format_tar(handle_.get());
    archive_read_support_format_zip_streamable(handle_.get());
    archive_read_support_format_empty(handle_.get());
    archive_read_support_format_raw(handle_.get());
    if (archive_read_open(handle_.get(), this, nullptr, feed, nullptr) != ARCHIVE_OK) fail();
  }

  // Moves to the next file, and gives its name.
  std::optional<std::string> next() {
    archive_entry* entry = nullptr;
    for (int status = 0;
         (status = archive_read_next_header(handle_.get(), &entry)) != ARCHIVE_EOF;) {
      if (status < ARCHIVE_WARN || status == ARCHIVE_RETRY) fail();
      if (is_lone_file()) return packed_.name();
      const char* path = archive_entry_pathname(entry);
      const std::string name = path ? path : "?";
      if (archive_entry_filetype(entry) == AE_IFREG && !is_litter(name))
        return packed_.name() + '/' + printable(name);
    }
    return std::nullopt;
  }

  bool is_lone_file() const { return archive_format(handle_.get()) == ARCHIVE_FORMAT_RAW; }

  std::size_t read(std::span<char> into) {
    const la_ssize_t count = archive_read_data(handle_.get(), into.data(), into.size());
    if (count < 0) fail();
    return count;
  }

 private:
  // Exceptions must not pass through the library.
  static la_ssize_t feed(archive* /*handle*/, void* data, const void** block) {
    auto& self = *static_cast<Archive*>(data);
    try {
      *block = self.block_.data();
      return static_cast<la_ssize_t>(self.packed_.read(self.block_));
    } catch (...) {
      self.failure_ = std::current_exception();
      return -1;
    }
  }

  [[noreturn]] void fail() const {
    if (failure_) std::rethrow_exception(failure_);
    const char* cause = archive_error_string(handle_.get());
    throw InputError("{}: damaged or cut short: {}", packed_.name(),
                     printable(cause ? cause : "it cannot be unpacked"));
  }

  Input& packed_;
  std::vector<char> block_ = std::vector<char>(Input::kFurthestAhead);
  std::exception_ptr failure_;
  std::unique_ptr<archive, decltype(&archive_read_free)> handle_{archive_read_new(),
                                                                 archive_read_free};
};

void unpack(Input& input, int depth, const Use& use) {
  if (!is_packed(input.ahead(512))) {
    use_as_utf8(input, use);
    return;
  }
  if (depth == kDeepestArchive)
    throw InputError("{}: archives are nested more than {} deep", input.name(), kDeepestArchive);
  Archive archive(input);
  while (const std::optional<std::string> name = archive.next()) {
    Input::Source source = [&](std::span<char> into) { return archive.read(into); };
    std::optional<ReadAhead> ahead;
    if (depth == 0 && archive.is_lone_file()) {
      ahead.emplace(source);
      source = [&](std::span<char> into) { return ahead->read(into); };
    }
    Input member(*name, source);
    unpack(member, depth + 1, use);
  }
}

void read_descriptor(int descriptor, const std::string& name, const Use& use) {
  Input input(name, [&](std::span<char> into) -> std::size_t {
    for (;;) {
      const ssize_t count = ::read(descriptor, into.data(), into.size());
      if (count >= 0) return count;
      if (errno != EINTR) throw_errno("cannot read " + name);
    }
  });
  unpack(input, 0, use);
}

std::vector<Path> files_under(const Path& folder) {
  std::vector<Path> files;
  try {
    for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
      if (entry.is_regular_file() && !is_litter(entry.path().lexically_relative(folder)))
        files.push_back(entry.path());
    }
  } catch (const std::filesystem::filesystem_error& error) {
    throw InputError("{}: {}", printable(folder.string()), error.code().message());
  }
  std::ranges::sort(files);
  return files;
}

}  // namespace

void use_as_utf8(Input& input, const Use& use) {
  if (const std::optional<std::string> charset = wide_charset(input.ahead(16))) {
    Input converted(input.name(), converting_source(input, *charset));
    use_as_utf8(converted, use);
    return;
  }
  if (input.ahead(3) == kByteOrderMark) input.skip(3);
  use(input);
}

void for_each_file(const Path& path, const Use& use) {
  if (path == "-") {
    ReadBan::check(STDIN_FILENO);
    read_descriptor(STDIN_FILENO, "standard input", use);
    return;
  }
  std::error_code ignored;
  for (const Path& name : is_directory(path, ignored) ? files_under(path) : std::vector{path}) {
    const File file = open_to_read(name);
    read_descriptor(file.descriptor(), printable(name.string()), use);
  }
}

}  // namespace ludus
