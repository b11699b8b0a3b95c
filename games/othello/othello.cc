#include "games/othello/othello.h"

#include "core/game/actions.h"
#include "core/players/alphabeta_player.h"
#include "core/players/own_players.h"
#include "core/players/uct_player.h"
#include "core/util/error.h"
#include "core/util/text.h"
#include "games/othello/encodings.h"
#include "games/othello/players.h"
#include "games/othello/position.h"
#include "games/othello/wthor.h"

namespace ludus::othello {
namespace {

class Othello final : public Game,
                      public HasOwnPlayers,
                      public HasSolver,
                      public HasActions,
                      public alphabeta::HasEvaluation {
 public:
  Othello()
      : Game({.name = "othello",
              .grid = kGrid,
              .side_names = {"black", "white"},
              .column_labels = "abcdefgh",
              .row_numbers = GameTraits::RowNumbers::kFromTop,
              .most_legal_moves = 34,
              .opening_moves = 6,
              .levels = {"alphabeta,depth=1,temperature=1.5", "alphabeta,depth=1,temperature=0.6",
                         "alphabeta,depth=1,temperature=0.2", "alphabeta,depth=2,temperature=0.1",
                         "alphabeta,depth=5", "alphabeta"},
              .joins_moves = true,
              .signature_moves = 16,
              .sgf_names = {"2", "othello"}}) {
    add(make_mobility_encoding());
    add(make_lookahead_encoding());
    add(make_disc_encoding());
  }

  int action_count() const override { return number_of(kPass) + 1; }
  int action_of(const State& /*state*/, Move move) const override { return number_of(move); }

  std::unique_ptr<State> start(std::string_view position) const override {
    return trim(position).empty() ? std::make_unique<Position>()
                                  : std::make_unique<Position>(position);
  }

  std::vector<std::string_view> split_moves(std::string_view text) const override {
    std::vector<std::string_view> moves;
    for (std::string_view word : Game::split_moves(text)) {
      for (; !word.empty(); word.remove_prefix(moves.back().size()))
        moves.push_back(word.substr(0, lower(word.substr(0, 4)) == "pass" ? 4 : 2));
    }
    return moves;
  }

  PlayerFactory own_player(PlayerSpec& spec) const override {
    if (spec.kind == "alphabeta") return alphabeta::player_factory(spec, *this, make_worker);
    if (spec.kind == "solver") return solver_factory(spec, *this);
    if (spec.kind == "uct")
      return uct_factory(spec, make_playouts(std::exchange(spec.argument, "")));
    return {};
  }

  std::unique_ptr<Solver> make_solver(std::size_t table_bytes) const override {
    return othello::make_solver(table_bytes);
  }

  const alphabeta::Tunable& evaluation() const override { return tunable_evaluation(); }

  // A line of .obf is a position, then "move:score;" for some of its moves.
  bool is_suite(std::string_view first_line) const override {
    return first_line.find_first_not_of("XxOo*-. ") > 64 && contains(first_line, ";");
  }

  std::optional<TestPosition> read_test_position(std::string_view line) const override {
    if (line.starts_with('%')) return std::nullopt;
    TestPosition test_position{"", start(line)};
    for (const std::string_view entry :
         split(line.substr(std::min(line.find(';'), line.size())), "; \t")) {
      const std::optional<int> score = parse_number<int>(entry.substr(entry.find(':') + 1));
      if (!score || !contains(entry, ":")) throw InputError("{} is not move:score", quote(entry));
      const Move move = at_place(quote(entry), [&] {
        return test_position.state->parse_move(entry.substr(0, entry.find(':')));
      });
      if (score > test_position.score) test_position.correct_moves.clear();
      test_position.score = std::max(test_position.score, score);
      if (score == test_position.score) test_position.correct_moves.push_back(move);
    }
    return test_position;
  }
};

}  // namespace

void add_to(Catalog& catalog) {
  catalog.add_game(std::make_shared<Othello>());
  catalog.add_format(make_wthor_format());
}

}  // namespace ludus::othello
