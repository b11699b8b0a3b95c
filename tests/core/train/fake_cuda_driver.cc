// Stands in for libcuda.so.1. It answers only the questions that Ludus asks before it uses a GPU,
// as FAKE_CUDA_VERSION and FAKE_CAPABILITY say.
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string>
#include <thread>

namespace {

int number_in(const char* variable) { return std::stoi(std::getenv(variable)); }

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): these are NVIDIA's names.
extern "C" {

int cuDriverGetVersion(int* version) {
  *version = number_in("FAKE_CUDA_VERSION");
  return 0;
}

// Like the real driver, it starts a thread, which takes any signal that is not masked by then.
int cuInit(unsigned /*flags*/) {
  std::thread(pause).detach();
  return 0;
}

int cuDeviceGetCount(int* count) {
  *count = 1;
  return 0;
}

int cuDeviceGetName(char* name, int size, int /*device*/) {
  std::snprintf(name, size, "Fake GPU");
  return 0;
}

int cuDeviceGetAttribute(int* value, int attribute, int /*device*/) {
  const int capability = number_in("FAKE_CAPABILITY");
  *value = attribute == 75 ? capability / 10 : capability % 10;
  return 0;
}
}
// NOLINTEND(readability-identifier-naming)
