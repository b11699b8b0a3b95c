#include "games/catalog.h"
#include "python/src/bindings.h"

namespace ludus::python {

const Catalog& catalog() { return shipped_games(); }

void expect_within(std::string_view name, std::int64_t number, std::int64_t least,
                   std::int64_t most) {
  if (number < least || number > most)
    throw InputError("{} must be from {} to {}, not {}", name, least, most, number);
}

std::vector<std::string> overrides_of(std::string_view section, const nb::kwargs& settings) {
  std::vector<std::string> overrides;
  for (const auto [key, value] : settings) {
    std::string text = nb::str(value).c_str();
    if (nb::isinstance<nb::bool_>(value)) text = value.is(Py_True) ? "true" : "false";
    overrides.push_back(fmt::format("{}.{}={}", section, nb::str(key).c_str(), text));
  }
  return overrides;
}

}  // namespace ludus::python

NB_MODULE(_ludus, module) {
  using namespace ludus::python;
  // Objects that are still alive when the interpreter exits are no leak.
  nb::set_leak_warnings(false);
  const nb::exception<ludus::InputError> input_error(module, "InputError", PyExc_ValueError);
  bind_games(module);
  bind_vector_game(module);
  bind_models(module);
  bind_records(module);
  bind_dataset(module);
  bind_players(module);
  bind_command(module);
}
