// The commands for clocks.
#include "cli/protocols/gtp/commands.h"
#include "core/util/text.h"

namespace ludus::cli::gtp {
namespace {

// A negative number stands for no limit.
Seconds limit_in(const Request& request, std::size_t index) {
  return request.real_number(index) < 0 ? Seconds::max() : request.duration(index);
}

TimeSettings fischer(const Request& request, bool is_capped) {
  TimeControl control{.main = request.duration(1), .increment = request.duration(2)};
  if (!is_capped) return {control};
  control.most_left = limit_in(request, 3);
  if (control.most_left < control.main)
    throw InputError("the limit on the time left is below the main time");
  return {.control = control, .most_per_move = limit_in(request, 4)};
}

TimeSettings named_settings(const Request& request) {
  const std::string system = lower(request.word(0));
  if (system == "none") return {};
  if (system == "absolute") return {{request.duration(1)}};
  if (system == "canadian") return {{request.duration(1), request.duration(2), request.number(3)}};
  if (request.name() == "kata-time_settings" && (system == "fischer" || system == "fischer-capped"))
    return fischer(request, system != "fischer");
  if (system != "byoyomi") throw InputError("syntax error");
  const Seconds period = request.duration(2);
  if (request.number(3) == 0) return {{request.duration(1)}};
  return {{request.duration(1), period, 1, request.number(3)}, /*counts_periods=*/true};
}

}  // namespace

void add_time_commands(Engine& engine, Commands& commands) {
  commands.add("time_settings", 3, [&](Request& request) {
    engine.start_clocks({{request.duration(0), request.duration(1), request.number(2)}});
  });
  for (const char* name : {"kgs-time_settings", "kata-time_settings"})
    commands.add(name, 5, [&](Request& request) { engine.start_clocks(named_settings(request)); });
  commands.add("kata-list_time_settings", 0,
               [](Request&) { return "none absolute byoyomi canadian fischer fischer-capped"; });
  commands.add("time_left", 3, [&](Request& request) {
    const Side side = parse_side(request.word(0), engine.session.game());
    engine.clocks[index_of(side)].set_left(Seconds(request.real_number(1)), request.number(2));
  });
  for (const char* name : {"cputime", "gomill-cpu_time"})
    commands.add(name, 0,
                 [&](Request&) { return fmt::format("{:.3f}", engine.time_on_moves.count()); });
}

}  // namespace ludus::cli::gtp
