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
    const auto own = history_of(position, state.to_move());
    const auto enemy = history_of(position, other(state.to_move()));
    const bool is_black = state.to_move() == Side::kFirst;
    for (const Point p : position.board().points()) {
      planes.set(p, 0, kBitsAsPlanes[own[p]]);
      planes.set(p, kBoards, kBitsAsPlanes[enemy[p]]);
      if (is_black || white_plane_) planes.set(p, 2 * kBoards + !is_black);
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

  static constexpr auto kBitsAsPlanes = [] {
    std::array<std::array<float, kBoards>, 1 << kBoards> all{};
    for (unsigned bits = 0; bits < all.size(); ++bits) {
      for (unsigned age = 0; age < kBoards; ++age) all[bits][age] = bits >> age & 1U;
    }
    return all;
  }();

  // For each point, a bit for each of the last boards on which the side had a stone there.
  static std::array<std::uint8_t, kPoints> history_of(const Position& position, Side side) {
    const auto own = static_cast<std::uint8_t>(stone_of(side));
    std::array<std::uint8_t, kPoints> bits{};
    for (int age = kBoards - 1; age >= 0; --age) {
      // As plain bytes, the loop becomes vector instructions.
      const auto stones =
          std::bit_cast<std::array<std::uint8_t, kPoints>>(position.board(age).stones());
      for (Point p = 0; p < kPoints; ++p) bits[p] = 2 * bits[p] + (stones[p] == own ? 1 : 0);
    }
    return bits;
  }

  bool white_plane_;
};

class RichEncoding final : public GoEncoding {
 public:
  explicit RichEncoding(int size) : GoEncoding("rich", {{"board", {size, size, kPlanes}}}) {}

  void encode(const State& state, Symmetry symmetry, std::span<float> out) const override {
    const Position& position = Position::of(state);
    const Board& board = position.board();
    const Planes planes(board, symmetry, out);
    const float komi =
        std::clamp(0.5F - sign_of(state.to_move()) * position.area_offset() / 30, 0.0F, 1.0F);
    static_assert(kAfterPass == kKomi + 1 && kOnes == kKomi + 2);
    const std::array<float, 3> everywhere = {komi, position.passes() > 0 ? 1.0F : 0.0F, 1};
    for (const Point p : board.points()) planes.set(p, kKomi, everywhere);
    with_stones(board, state.to_move(),
                [&](const auto& stones) { describe(position, stones, planes); });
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

  template <typename Bits>
  static void describe(const Position& position, const Stones<Bits>& stones, const Planes& planes) {
    const Reading<Bits>& reading = Reading<Bits>::of(stones);
    for (const int enemy : {0, 1}) {
      const Bits& side = enemy ? stones.enemy : stones.own;
      const Bits& others = enemy ? stones.own : stones.enemy;
      // One loop without a branch costs less than one for each count. A count of 0, for many,
      // sets the plane of the stones again.
      static_assert(kLiberties - 2 == kStones);
      const auto& [one, two, three] = reading.survey.liberties;
      side.for_each_point_in({one | three, two | three}, [&](Point p, int liberties) {
        planes.set(p, kStones + enemy);
        planes.set(p, kLiberties + 2 * (liberties - 1) + enemy);
      });
      planes.set(reading.settled[enemy], kSettled + enemy);
      (stones.empty - (stones.empty | others).beside()).for_each_point([&](Point p) {
        planes.set(
            p, kEye + enemy,
            position.board().is_eye(p, enemy ? other(position.to_move()) : position.to_move()));
      });
    }
    const Bits forbidden = position.forbidden(stones, reading.survey);
    planes.set(forbidden, kForbidden);
    planes.set(reading.self_ataris - forbidden, kSelfAtari);
    const Ladders<Bits> ladders = read_ladders(stones, reading.survey);
    planes.set(ladders.prey, kLadderPrey);
    planes.set(ladders.starts, kLadderStart);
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
