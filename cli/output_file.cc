#include "cli/output_file.h"

#include <fcntl.h>
#include <unistd.h>

#include "core/data/game_log.h"
#include "core/model/model.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus::cli {
namespace {

namespace fs = std::filesystem;

// /dev/stdout may lead to a plain file, which the shell has opened and others write to as well.
bool is_stream(const Path& path) {
  const std::string name = absolute(path).lexically_normal();
  return name.starts_with("/dev/std") || name.starts_with("/dev/fd/") ||
         name.starts_with("/proc/self/fd/") || is_other(path);
}

// Also follows a link to a file that does not exist yet.
Path resolved(Path path) {
  while (is_symlink(path) && !exists(path)) path = path.parent_path() / read_symlink(path);
  return weakly_canonical(absolute(path));
}

// What training has made cannot be made again by running a command.
void expect_replaceable(const Path& file) {
  const std::string head = File(file, O_RDONLY).read_at(0, 16);
  if (GameLog::recognises(head)) throw InputError("it is a log of games");
  if (!TensorFile::recognises(head)) return;
  if (origin_of(read_file(file, kLargestTensorFile)) == Origin::kTrained)
    throw InputError("it is a trained model; move or remove it first");
}

Path checked_target(const Path& path, OutputFile::Content content) {
  return at_place("cannot write " + printable(path.string()), [&] {
    if (content == OutputFile::Content::kModel && unpacked_name(path) != path)
      throw InputError("a model is not compressed, so leave {} out", path.extension().string());
    try {
      if (is_stream(path)) return path;
      Path target = resolved(path);
      if (is_directory(target) || !target.has_filename()) throw InputError("it is a folder");
      if (!is_directory(target.parent_path())) throw InputError("its folder does not exist");
      if (access(target.parent_path().c_str(), W_OK) != 0)
        throw InputError("its folder is read-only");
      if (!exists(target)) return target;
      if (access(target.c_str(), W_OK) != 0) throw InputError("it is read-only");
      expect_replaceable(target);
      return target;
    } catch (const fs::filesystem_error& error) {
      throw InputError("{}", error.code().message());
    }
  });
}

// Readers of a folder pass over a name that starts like this.
Path partial_for(const Path& target) {
  constexpr std::size_t kLongestStem = 200;
  return target.parent_path() / fmt::format("._{}.{}.partial",
                                            target.filename().string().substr(0, kLongestStem),
                                            getpid());
}

}  // namespace

OutputFile::OutputFile(const Path& path, Content content)
    : target_(checked_target(path, content)),
      partial_(is_stream(path) ? Path() : partial_for(target_)),
      ban_(target_),
      file_(partial_.empty() ? File(target_, O_WRONLY | O_APPEND)
                             : File(partial_, O_WRONLY | O_CREAT | O_TRUNC)),
      packer_(path, file_) {}

OutputFile::~OutputFile() {
  std::error_code ignored;
  remove(partial_, ignored);
}

void OutputFile::finish(std::string_view last_bytes) {
  packer_.write(last_bytes);
  packer_.finish();
  if (partial_.empty()) return;
  if (exists(target_)) permissions(partial_, status(target_).permissions());
  file_.sync();
  rename(partial_, target_);
  sync_folder(target_.parent_path());
}

}  // namespace ludus::cli
