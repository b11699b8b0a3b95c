#include "core/records/packer.h"

#include <archive.h>
#include <archive_entry.h>

#include <map>

#include "core/util/text.h"

namespace ludus {
namespace {

using AddFilter = int (*)(archive*);

// Naming each filter keeps the others, and their libraries, out of the wheel.
AddFilter filter_for(const Path& path) {
  static const std::map<std::string, AddFilter> filters = {{".gz", archive_write_add_filter_gzip},
                                                           {".bz2", archive_write_add_filter_bzip2},
                                                           {".xz", archive_write_add_filter_xz},
                                                           {".zst", archive_write_add_filter_zstd}};
  const auto found = filters.find(lower(path.extension().string()));
  return found == filters.end() ? archive_write_add_filter_none : found->second;
}

}  // namespace

Path unpacked_name(const Path& path) {
  return filter_for(path) == archive_write_add_filter_none ? path : Path(path).replace_extension();
}

Packer::Packer(const Path& name, const File& file)
    : file_(file), handle_(archive_write_new(), archive_write_free) {
  // Exceptions must not pass through the library.
  const auto deliver = [](archive* /*handle*/, void* data, const void* block, std::size_t size) {
    auto& self = *static_cast<Packer*>(data);
    try {
      self.file_.write({static_cast<const char*>(block), size});
      return static_cast<la_ssize_t>(size);
    } catch (...) {
      self.failure_ = std::current_exception();
      return la_ssize_t{-1};
    }
  };
  check(filter_for(name)(handle_.get()));
  check(archive_write_set_format_raw(handle_.get()));
  // Otherwise the last block is padded with zeros.
  check(archive_write_set_bytes_in_last_block(handle_.get(), 1));
  check(archive_write_open(handle_.get(), this, nullptr, deliver, nullptr));
  const std::unique_ptr<archive_entry, decltype(&archive_entry_free)> entry(archive_entry_new(),
                                                                            archive_entry_free);
  archive_entry_set_filetype(entry.get(), AE_IFREG);
  check(archive_write_header(handle_.get(), entry.get()));
}

void Packer::write(std::string_view bytes) {
  if (!bytes.empty()) check(archive_write_data(handle_.get(), bytes.data(), bytes.size()));
}

void Packer::finish() { check(archive_write_close(handle_.get())); }

void Packer::check(long status) const {
  if (failure_) std::rethrow_exception(failure_);
  if (status >= 0) return;
  const char* cause = archive_error_string(handle_.get());
  throw std::runtime_error(std::string("cannot compress: ") +
                           (cause ? cause : "no cause is known"));
}

}  // namespace ludus
