#include "games/go/go.h"

#include "core/players/own_players.h"
#include "core/players/uct_player.h"
#include "games/go/encodings.h"
#include "games/go/playouts.h"
#include "games/go/position.h"
#include "games/go/server_formats.h"
#include "games/go/sgf.h"

namespace ludus::go {
namespace {

class Go final : public Game, public HasOwnPlayers {
 public:
  explicit Go(int size)
      : Game({.name = "go" + std::to_string(size),
              .grid = {size, size},
              .side_names = {"black", "white"},
              .column_labels = std::string(kColumnLetters.substr(0, size)),
              .row_numbers = GameTraits::RowNumbers::kFromBottom,
              .most_legal_moves = size * size + 1,
              .opening_moves = 2,
              .family = "go"}) {
    add(make_rich_encoding(size));
    add(make_classic_encoding(size));
    add(make_katago_encoding(size));
    add(make_leela_zero_encoding(size));
    add(make_stones_encoding(size));
  }

  PlayerFactory own_player(PlayerSpec& spec) const override {
    if (spec.kind == "uct" && spec.argument.empty()) return uct_factory(spec, make_playouts());
    return {};
  }

  std::unique_ptr<State> start(std::string_view position) const override {
    return std::make_unique<Position>(Setup::parse(position, traits().grid.rows));
  }

  std::string varied_start(Rng& rng) const override {
    return Setup::varied(traits().grid.rows, rng).notation();
  }
};

}  // namespace

void add_to(Catalog& catalog) {
  for (int size = kSmallestSize; size <= kLargestSize; ++size)
    catalog.add_game(std::make_shared<Go>(size));
  catalog.add_format(make_gib_format());
  catalog.add_format(make_ugf_format());
  catalog.add_format(make_ngf_format());
  catalog.add_format(make_sgf_format());
}

}  // namespace ludus::go
