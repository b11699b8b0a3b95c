#include "games/go/encodings.h"

#include <algorithm>
#include <bit>

#include "core/util/hash.h"
#include "games/go/ladder.h"
#include "games/go/planes.h"
#include "games/go/position.h"
#include "games/go/reading.h"

namespace ludus::go {
namespace {

class StonesEncoding final : public GoEncoding {
 public:
  explicit StonesEncoding(int size) : GoEncoding("stones", {{"board", {size, size, kPlanes}}}) {}

  void encode(const State& state, Symmetry symmetry, std::span<float> out) const override {
    const Position& position = Position::of(state);
    const Planes planes(position.board(), symmetry, out);
    const Side side = state.to_move();
    for (const Point p : position.board().points()) {
      const Stone stone = position.board().at(p);
      planes.set(p, is_stone(stone) ? side_of(stone) != side : kEmpty);
      planes.set(p, kBlackToMove, side == Side::kFirst);
    }
  }

 private:
  static constexpr int kEmpty = 2;
  static constexpr int kBlackToMove = 3;
  static constexpr int kPlanes = 4;
};

class ClassicEncoding final : public GoEncoding {
 public:
  ClassicEncoding(std::string name, int size, bool white_plane)
      : GoEncoding(std::move(name), {{"board", {size, size, 2 * kBoards + 1 + white_plane}}}),
        white_plane_(white_plane) {}

  void encode(const State& state, Symmetry symmetry, std::span<float> out) const override {
    const Position& position = Position::of(state);
    const Planes planes(position.board(), symmetry, out);
    for (const Point p : position.board().points()) {
      for (int age = 0; age < kBoards; ++age) {
        const Stone stone = position.board(age).at(p);
        if (is_stone(stone)) planes.set(p, side_of(stone) == state.to_move() ? age : kBoards + age);
      }
      planes.set(p, 2 * kBoards, state.to_move() == Side::kFirst);
      if (white_plane_) planes.set(p, 2 * kBoards + 1, state.to_move() == Side::kSecond);
    }
  }

  std::uint64_t key(const State& state) const override {
    std::uint64_t key = state.hash();
    for (int age = 1; age < kBoards; ++age)
      key = combine(key, Position::of(state).board(age).hash());
    return key;
  }

 private:
  static constexpr int kBoards = 8;

  bool white_plane_;
};

class RichEncoding final : public GoEncoding {
 public:
  explicit RichEncoding(int size) : GoEncoding("rich", {{"board", {size, size, kPlanes}}}) {}

  void encode(const State& state, Symmetry symmetry, std::span<float> out) const override {
    const Position& position = Position::of(state);
    const Board& board = position.board();
    const Planes planes(board, symmetry, out);
    const auto& [survey, settled] = Reading::of(board, state.to_move());
    const Ladders ladders = read_ladders(board, state.to_move());
    const Stone own = stone_of(state.to_move());
    const float komi =
        std::clamp(0.5F - sign_of(state.to_move()) * position.area_offset() / 30, 0.0F, 1.0F);
    for (const Point p : board.points()) {
      planes.set(p, kOnes);
      planes.set(p, kKomi, komi);
      planes.set(p, kAfterPass, position.passes() > 0);
      if (is_stone(settled[p])) planes.set(p, kSettled + (settled[p] != own));
      if (board.at(p) == Stone::kEmpty) {
        planes.set(p, kLadderStart, ladders.starts[p]);
        describe_empty_point(position, survey, p, planes);
      } else {
        planes.set(p, kLadderPrey, ladders.prey[p]);
        describe_stone(survey.liberties[p], board.at(p) != own, p, planes);
      }
    }
    for (int age = 0; age < kRecentMoves; ++age) {
      if (position.played(age) != kNowhere) planes.set(position.played(age), kRecent + age);
    }
  }

  std::uint64_t key(const State& state) const override {
    const Position& position = Position::of(state);
    std::uint64_t key = combine(state.hash(), std::bit_cast<std::uint32_t>(position.area_offset()));
    for (int age = 0; age < kRecentMoves; ++age) key = combine(key, position.played(age));
    return combine(combine(key, position.board(1).hash()), position.passes() > 0);
  }

 private:
  static constexpr int kRecentMoves = 5;
  // Where planes come in twos, the side to move has the first.
  static constexpr int kStones = 0;
  static constexpr int kLiberties = 2;  // Two planes each for chains with 1, 2 and 3.
  static constexpr int kEye = 8;
  static constexpr int kSettled = 10;
  static constexpr int kRecent = 12;
  static constexpr int kForbidden = 17;
  static constexpr int kSelfAtari = 18;
  static constexpr int kLadderPrey = 19;
  static constexpr int kLadderStart = 20;
  static constexpr int kKomi = 21;
  static constexpr int kAfterPass = 22;
  static constexpr int kOnes = 23;
  static constexpr int kPlanes = 24;

  static void describe_empty_point(const Position& position, const Survey& survey, Point p,
                                   const Planes& planes) {
    const Board& board = position.board();
    const Side side = position.to_move();
    if (board.count_around(p, Stone::kEmpty) == 0) {
      planes.set(p, kEye, board.is_eye(p, side));
      planes.set(p, kEye + 1, board.is_eye(p, other(side)));
    }
    if (!position.allows(p, survey)) {
      planes.set(p, kForbidden);
    } else if (survey.self_ataris[p]) {
      planes.set(p, kSelfAtari);
    }
  }

  static void describe_stone(int liberties, bool enemy, Point p, const Planes& planes) {
    planes.set(p, kStones + enemy);
    if (liberties < Survey::kMany) planes.set(p, kLiberties + 2 * (liberties - 1) + enemy);
  }
};

}  // namespace

std::unique_ptr<Encoding> make_rich_encoding(int size) {
  return std::make_unique<RichEncoding>(size);
}

std::unique_ptr<Encoding> make_stones_encoding(int size) {
  return std::make_unique<StonesEncoding>(size);
}

std::unique_ptr<Encoding> make_classic_encoding(int size) {
  return std::make_unique<ClassicEncoding>("classic", size, false);
}

std::unique_ptr<Encoding> make_leela_zero_encoding(int size) {
  return std::make_unique<ClassicEncoding>("leela-zero", size, true);
}

}  // namespace ludus::go
