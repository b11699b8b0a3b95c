#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <cstring>
#include <utility>

#include "core/game/types.h"
#include "core/util/hash.h"

namespace ludus::go {

constexpr int kSmallestSize = 5;
constexpr int kLargestSize = 19;

// A place in an array that has a border around the board, whatever the board's size.
using Point = int;
constexpr int kStride = kLargestSize + 1;
constexpr int kPoints = (kLargestSize + 2) * kStride + 1;
constexpr Point kNowhere = 0;

using PointSet = std::bitset<kPoints>;

constexpr Point point_at(int row, int column) { return (row + 1) * kStride + column + 1; }
constexpr std::array<Point, 4> neighbours(Point p) {
  return {p - kStride, p - 1, p + 1, p + kStride};
}
constexpr std::array<Point, 4> diagonals(Point p) {
  return {p - kStride - 1, p - kStride + 1, p + kStride - 1, p + kStride + 1};
}

enum class Stone : std::uint8_t { kBlack, kWhite, kEmpty, kBorder };

constexpr Stone stone_of(Side side) { return static_cast<Stone>(side); }
constexpr Side side_of(Stone stone) { return static_cast<Side>(stone); }
constexpr bool is_stone(Stone stone) { return stone < Stone::kEmpty; }

// Up to `Room` points, on the stack.
template <int Room>
class Points {
 public:
  void add(Point p) { points_[size_++] = static_cast<std::int16_t>(p); }
  int size() const { return size_; }
  Point operator[](int i) const { return points_[i]; }
  const std::int16_t* begin() const { return points_.data(); }
  const std::int16_t* end() const { return begin() + size_; }

 private:
  std::array<std::int16_t, Room> points_;
  int size_ = 0;
};

using Group = Points<kLargestSize * kLargestSize>;
using Liberties = Points<4>;

// The stones alone. It keeps no chains, so that it is cheap to copy for reading ahead.
class Board {
 public:
  explicit Board(int size = kLargestSize);

  int size() const { return size_; }
  Point point_of(int cell) const { return point_at(cell / size_, cell % size_); }
  int cell_of(Point p) const { return (p / kStride - 1) * size_ + p % kStride - 1; }
  // Row by row, as cells are numbered.
  const Group& points() const;

  Stone at(Point p) const { return stones_[p]; }
  const std::array<Stone, kPoints>& stones() const { return stones_; }
  // For each column of a row, the low and the high bit of its Stone.
  std::pair<std::uint32_t, std::uint32_t> row_bits(int row) const {
    // The product gathers the lowest bit of each byte in the highest byte.
    const auto gather = [](std::uint64_t bytes) {
      return (bytes & 0x0101010101010101) * 0x0102040810204080 >> 56;
    };
    std::uint32_t low = 0;
    std::uint32_t high = 0;
    for (int column = 0; column < size_; column += 8) {
      std::uint64_t bytes = 0;
      std::memcpy(&bytes, &stones_[point_at(row, column)], sizeof bytes);
      low |= gather(bytes) << column;
      high |= gather(bytes >> 1) << column;
    }
    return {low & ((1U << size_) - 1), high & ((1U << size_) - 1)};
  }
  std::uint64_t hash() const { return hash_; }

  // The hash once that empty point has a stone which captures nothing.
  std::uint64_t hash_with(Point p, Stone stone) const { return hash_ ^ key_of(p, stone); }

  int count(Stone stone) const;

  // Captures nothing.
  void set(Point p, Stone stone) {
    hash_ ^= key_of(p, stones_[p]) ^ key_of(p, stone);
    stones_[p] = stone;
  }
  // Puts a stone on an empty point, and removes what it captures. Returns how many those are.
  int place(Point p, Side side) {
    set(p, stone_of(side));
    int captured = 0;
    for (const Point next : neighbours(p)) {
      // One branch that is seldom taken costs less than two that are hard to foresee.
      const bool is_enemy = at(next) == stone_of(other(side));
      if (count_around(is_enemy ? next : p, Stone::kEmpty) + !is_enemy == 0)
        captured += remove_if_dead(next);
    }
    return captured;
  }
  // Removes the chain at `p` if it has no liberty, as after a suicide. Returns how many stones that
  // was.
  int remove_if_dead(Point p);
  bool is_suicide(Point p, Side side) const;

  // The first `enough` liberties, at most 4, of the chain at `p`.
  Liberties liberties(Point p, int enough) const;
  bool has_liberty(Point p) const {
    return count_around(p, Stone::kEmpty) > 0 || liberties(p, 1).size() > 0;
  }

  // The points that are joined to `start` through points whose stone `belongs`. It may stop
  // once it has more than `most`.
  Group flood(Point start, auto belongs, int most = kPoints) const {
    Group group;
    PointSet seen;
    group.add(start);
    seen[start] = true;
    for (int i = 0; i < group.size() && group.size() <= most; ++i) {
      for (const Point next : neighbours(group[i])) {
        if (seen[next] || !belongs(at(next))) continue;
        seen[next] = true;
        group.add(next);
      }
    }
    return group;
  }
  Group chain(Point p, int most = kPoints) const {
    return flood(p, [own = at(p)](Stone stone) { return stone == own; }, most);
  }

  int count_around(Point p, Stone stone) const {
    return (at(p - kStride) == stone) + (at(p - 1) == stone) + (at(p + 1) == stone) +
           (at(p + kStride) == stone);
  }
  // An empty point among the side's stones, whose corners the opponent does not spoil.
  bool is_eye(Point p, Side side) const;
  // Whether this legal move leaves a chain of several stones with one liberty, and captures
  // nothing.
  bool is_self_atari(Point p, Side side) const;

 private:
  static std::uint64_t key_of(Point p, Stone stone) {
    static constexpr auto kKeys = [] {
      std::array<std::array<std::uint64_t, 4>, kPoints> keys{};
      for (Point each = 0; each < kPoints; ++each) keys[each] = {mix(2 * each), mix(2 * each + 1)};
      return keys;
    }();
    return kKeys[p][static_cast<int>(stone)];
  }

  std::array<Stone, kPoints> stones_;
  int size_;
  std::uint64_t hash_ = 0;
};

}  // namespace ludus::go
