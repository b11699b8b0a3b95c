#pragma once

#include <algorithm>
#include <bit>

#include "games/go/board.h"

// Sets of points as bits, for the reading that a network's inputs need. A flood over them costs a
// few shifts for each step outwards, however large the chain.
namespace ludus::go {

// For boards up to `Size`. The rows are dealt out among the words in turn, so the points above and
// below are mostly the same bits of the next words. An unused bit ends each row.
template <int Size>
class Bitboard {
 public:
  constexpr void add_row(int row, std::uint64_t columns) {
    words_[row % kWords] |= columns << row / kWords * kRow;
  }
  constexpr std::uint32_t row_at(int row) const {
    return words_[row % kWords] >> row / kWords * kRow & ((1U << Size) - 1);
  }
  // Nothing for kNowhere.
  static constexpr Bitboard of(Point p) {
    Bitboard one;
    if (p != kNowhere) one.add_row(p / kStride - 1, std::uint64_t{1} << (p % kStride - 1));
    return one;
  }

  constexpr bool operator==(const Bitboard& b) const {
    return !map([&](int i) { return words_[i] ^ b.words_[i]; });
  }
  constexpr Bitboard operator|(const Bitboard& b) const {
    return map([&](int i) { return words_[i] | b.words_[i]; });
  }
  constexpr Bitboard operator&(const Bitboard& b) const {
    return map([&](int i) { return words_[i] & b.words_[i]; });
  }
  constexpr Bitboard operator-(const Bitboard& b) const {
    return map([&](int i) { return words_[i] & ~b.words_[i]; });
  }
  constexpr explicit operator bool() const {
    std::uint64_t any = 0;
    for (const std::uint64_t word : words_) any |= word;
    return any != 0;
  }

  constexpr int count() const {
    int total = 0;
    for (const std::uint64_t word : words_) total += std::popcount(word);
    return total;
  }
  // Any one of the points.
  constexpr Bitboard first() const {
    bool found = false;
    return map([&](int i) {
      return std::exchange(found, found || words_[i]) ? 0 : words_[i] & -words_[i];
    });
  }

  // The point that comes first as a page is read. It costs more than `first`.
  constexpr Bitboard earliest() const {
    Point least = kPoints;
    for (int i = 0; i < kWords; ++i)
      least = std::min<Point>(least, kPointOf[i][std::countr_zero(words_[i])]);
    return map([&](int i) {
      return kPointOf[i][std::countr_zero(words_[i])] == least ? words_[i] & -words_[i] : 0;
    });
  }

  // The neighbours of these points, some of which are off the board.
  constexpr Bitboard beside() const {
    return map([&](int i) { return words_[i] << 1 | words_[i] >> 1 | above(i) | below(i); });
  }
  // The places that are beside at least one of these points, at least two, three, and four.
  constexpr std::array<Bitboard, 4> beside_at_least() const {
    const Bitboard across = map([&](int i) { return words_[i] << 1 | words_[i] >> 1; });
    const Bitboard both_sides = map([&](int i) { return words_[i] << 1 & words_[i] >> 1; });
    const Bitboard along = map([&](int i) { return above(i) | below(i); });
    const Bitboard both_ends = map([&](int i) { return above(i) & below(i); });
    return {across | along, both_sides | both_ends | (across & along),
            (both_sides & along) | (both_ends & across), both_sides & both_ends};
  }
  constexpr Bitboard grown() const { return *this | beside(); }
  // All of `area` that is joined to these points of it.
  constexpr Bitboard flood(const Bitboard& area) const {
    Bitboard reached = *this;
    while (const Bitboard more = (reached.grown() & area) - reached) reached = reached | more;
    return reached;
  }

  // Calls `visit` with each joined part of `area` that holds one of these points.
  constexpr void for_each_part(const Bitboard& area, auto visit) const {
    for (Bitboard left = *this & area; left;) {
      const Bitboard part = left.first().flood(area);
      visit(part);
      left = left - part;
    }
  }
  // In no particular order.
  constexpr void for_each_point(auto visit) const {
    for (int i = 0; i < kWords; ++i) {
      for (std::uint64_t word = words_[i]; word; word &= word - 1)
        visit(Point{kPointOf[i][std::countr_zero(word)]});
    }
  }
  // Also gives a number from 0 to 3, whose bits say whether the point is in each of two sets.
  constexpr void for_each_point_in(const std::array<Bitboard, 2>& sets, auto visit) const {
    for (int i = 0; i < kWords; ++i) {
      for (std::uint64_t word = words_[i]; word; word &= word - 1) {
        const int bit = std::countr_zero(word);
        visit(Point{kPointOf[i][bit]}, static_cast<int>((sets[0].words_[i] >> bit & 1U) +
                                                        2 * (sets[1].words_[i] >> bit & 1U)));
      }
    }
  }

 private:
  static constexpr int kRow = Size + 1;
  static constexpr int kWords = (Size + 64 / kRow - 1) / (64 / kRow);
  // For each word and bit. The 65th, for a word of zeros, is beyond every point.
  static constexpr auto kPointOf = [] {
    std::array<std::array<std::int16_t, 65>, kWords> points{};
    for (int i = 0; i < kWords; ++i) {
      for (int bit = 0; bit < 64; ++bit)
        points[i][bit] = point_at(bit / kRow * kWords + i, bit % kRow);
      points[i][64] = INT16_MAX;
    }
    return points;
  }();

  constexpr std::uint64_t above(int i) const {
    return i > 0 ? words_[i - 1] : words_[kWords - 1] << kRow;
  }
  constexpr std::uint64_t below(int i) const {
    return i + 1 < kWords ? words_[i + 1] : words_[0] >> kRow;
  }

  static constexpr Bitboard map(auto word_at) {
    Bitboard result;
#pragma GCC unroll 7
    for (int i = 0; i < kWords; ++i) result.words_[i] = word_at(i);
    return result;
  }

  std::array<std::uint64_t, kWords> words_{};
};

using SmallBits = Bitboard<10>;
using LargeBits = Bitboard<kLargestSize>;

// A board as one side sees it.
template <typename Bits>
struct Stones {
  Stones(const Board& board, Side side) {
    for (int row = 0; row < board.size(); ++row) {
      const auto [white, blank] = board.row_bits(row);
      enemy.add_row(row, white & ~blank);
      empty.add_row(row, blank & ~white);
      own.add_row(row, ~(white | blank) & ((1U << board.size()) - 1));
    }
    if (side == Side::kSecond) std::swap(own, enemy);
  }
  bool operator==(const Stones&) const = default;

  Bits own;
  Bits enemy;
  Bits empty;
};

// Calls `work` with the stones, in the smallest bitboards that hold them.
auto with_stones(const Board& board, Side side, auto work) {
  return board.size() <= 10 ? work(Stones<SmallBits>(board, side))
                            : work(Stones<LargeBits>(board, side));
}

}  // namespace ludus::go
