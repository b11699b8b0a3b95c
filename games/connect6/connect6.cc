#include "games/connect6/connect6.h"

#include "games/connect6/encoding.h"
#include "games/connect6/position.h"

namespace ludus::connect6 {
namespace {

constexpr int kUsualSize = 9;

class Connect6 final : public Game {
 public:
  explicit Connect6(int size)
      : Game({.name = size == kUsualSize ? "connect6" : "connect6-" + std::to_string(size),
              .grid = {size, size},
              .side_names = {"black", "white"},
              .column_labels = std::string(kColumnLetters.substr(0, size)),
              .row_numbers = GameTraits::RowNumbers::kFromBottom,
              .most_legal_moves = size * size,
              .opening_moves = 3,
              .signature_moves = 8,
              .sgf_names = {"511", "connect6"}}) {
    add(make_window_encoding(traits().grid));
  }

  // A position is written as the moves that lead to it.
  std::unique_ptr<State> start(std::string_view position) const override {
    auto state = std::make_unique<Position>(traits().grid);
    play_written(*state, split_moves(position));
    return state;
  }
};

}  // namespace

void add_to(Catalog& catalog) {
  for (int size = kUsualSize; size <= std::ssize(kColumnLetters); ++size)
    catalog.add_game(std::make_shared<Connect6>(size));
}

}  // namespace ludus::connect6
