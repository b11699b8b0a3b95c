#include <nanobind/stl/pair.h>

#include "cli/command_line.h"
#include "cli/installation.h"
#include "core/train/torch_source.h"
#include "python/src/bindings.h"

namespace ludus::python {
namespace {

// Calls a function of ludus/_torch_module.py, from any thread.
template <typename Result>
Result ask(const char* function) {
  const nb::gil_scoped_acquire held;
  try {
    return nb::cast<Result>(nb::module_::import_("ludus._torch_module").attr(function)());
  } catch (const nb::python_error& error) {
    if (!error.matches(PyExc_Exception)) throw;
    throw std::runtime_error(nb::str(error.value()).c_str());
  }
}

class InstalledPyTorch final : public TorchSource {
 public:
  std::string version() const override { return ask<std::string>("version"); }
  CudaSupport cuda() const override {
    const auto [number, obstacle] = ask<std::pair<int, std::string>>("cuda_support");
    return {number, obstacle};
  }
  void prepare() const override { ask<Path>("prepare"); }
  Path open() const override { return ask<Path>("import_and_prepare"); }
};

// Arguments are bytes, because a file's name need not be UTF-8.
std::vector<std::string> strings_of(const std::vector<nb::bytes>& words) {
  std::vector<std::string> strings;
  strings.reserve(words.size());
  for (const nb::bytes& word : words) strings.emplace_back(word.c_str(), word.size());
  return strings;
}

int run_command(const std::vector<nb::bytes>& arguments, const std::vector<nb::bytes>& ludus,
                const Path& redis_server) {
  cli::installation() = {strings_of(ludus), redis_server};
  std::vector<std::string> words = strings_of(arguments);
  const nb::gil_scoped_release released;
  return cli::run(std::move(words), catalog());
}

}  // namespace

void bind_command(nb::module_& module) {
  static const InstalledPyTorch pytorch;
  use_torch_source(pytorch);
  module.def("run_command", run_command, "arguments"_a, "ludus"_a, "redis_server"_a,
             "Runs the command, and returns its exit status. `ludus` is what starts it again.");
}

}  // namespace ludus::python
