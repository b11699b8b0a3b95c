#include "cli/process_settings.h"

#include <malloc.h>
#include <sys/resource.h>

#include <clocale>

namespace ludus::cli {

void use_utf8_locale() { std::setlocale(LC_CTYPE, "C.UTF-8"); }

void keep_freed_memory() {
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, 1 << 30);
}

void allow_all_descriptors() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
}

}  // namespace ludus::cli
