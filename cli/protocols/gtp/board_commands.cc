// The commands that set up the board, or ask about it.
#include "cli/output_file.h"
#include "cli/protocols/gtp/commands.h"
#include "cli/protocols/gtp/reports.h"
#include "core/util/text.h"

namespace ludus::cli::gtp {
namespace {

// One number, or a width and a height.
int size_in(const Request& request) {
  const std::string text = request.rest(0);
  const std::vector<std::string_view> sides = split(text, ": ");
  if (sides.empty() || sides.size() > 2 || !parse_number<int>(sides.front()) ||
      !parse_number<int>(sides.back()))
    throw InputError("syntax error");
  if (parse_number<int>(sides.front()) != parse_number<int>(sides.back()))
    throw InputError("unacceptable size: Ludus's boards are square");
  return *parse_number<int>(sides.front());
}

// As a start position lists them.
std::string stones_in(const Request& request, const Game& game) {
  std::array<std::string, 2> points;
  for (std::size_t i = 0; i < request.arguments().size(); i += 2) {
    const auto empty = game.start("");
    points[index_of(parse_side(request.word(i), game))] +=
        empty->name_of(empty->parse_move(request.word(i + 1))) + ',';
  }
  return fmt::format("black={} white={}", points[0], points[1]);
}

std::string print_sgf(const Request& request, const Session& session) {
  if (request.arguments().empty() || request.word(0) == "-")
    return std::string(trim(session.sgf()));
  OutputFile(request.word(0)).finish(session.sgf());
  return "";
}

void add_go_commands(Session& session, Commands& commands) {
  commands.add("place_free_handicap", 1,
               [&](Request& request) { return session.choose_handicap(request.number(0)); });
  commands.add("fixed_handicap", 1, [&](Request& request) {
    return session.place_handicap(fmt::format("handicap={}", request.number(0)));
  });
  commands.add("set_free_handicap", Commands::kAnyNumber, [&](Request& request) {
    if (request.arguments().size() < 2) throw InputError("bad vertex list");
    session.place_handicap("black=" + replace_all(request.rest(0), " ", ","));
  });
  commands.add("set_position", Commands::kAnyNumber,
               [&](Request& request) { session.set_up(stones_in(request, session.game())); });
  commands.add("loadsgf", 2, [&](Request& request) {
    session.load(request.word(0),
                 request.arguments().size() > 1 ? request.number(1) - 1 : INT32_MAX);
  });
  commands.add("printsgf", 1, [&](Request& request) { return print_sgf(request, session); });
  commands.add("final_status_list", 1, [&](Request& request) {
    return stones_by_status(*session.state(), session.player(), request.word(0));
  });
  commands.add("kgs-game_over", Commands::kAnyNumber, [](Request&) {});
}

}  // namespace

void add_board_commands(Engine& engine, Commands& commands) {
  Session& session = engine.session;
  for (const char* name : {"boardsize", "rectangular_boardsize"})
    commands.add(name, 2, [&](Request& request) { session.resize(size_in(request)); });
  commands.add("clear_board", 0, [&](Request&) {
    session.clear();
    engine.start_clocks(engine.time_settings);
  });
  commands.add("play", 2, [&](Request& request) {
    session.play(parse_side(request.word(0), session.game()), request.word(1));
  });
  commands.add("undo", 0, [&](Request&) { session.undo(); });
  commands.add("showboard", 0, [&](Request&) {
    const std::string board = draw_board(session.game(), *session.state());
    return '\n' + board.substr(0, board.size() - 1);
  });
  commands.add("final_score", 0, [&](Request&) {
    return final_score(*session.state(), session.player(), session.komi());
  });
  if (session.is_go()) add_go_commands(session, commands);
}

}  // namespace ludus::cli::gtp
