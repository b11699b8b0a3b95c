#include "games/go/life.h"

#include <algorithm>
#include <vector>

namespace ludus::go {
namespace {

// The board cut into one side's chains and the regions between them.
class Benson {
 public:
  Benson(const Board& board, Stone own) : board_(board), own_(own) {
    for (const Point p : board.points()) {
      if (board.at(p) == own && part_[p] == kNowhere) label(board.chain(p));
    }
    for (const Point p : board.points()) {
      if (board.at(p) == Stone::kEmpty && part_[p] == kNowhere) add_region(p);
    }
    while (drop_weak_chains()) {
    }
  }

  void mark(Owners& owners) const {
    for (const Point p : board_.points()) {
      if (!dropped_[part_[p]] && (board_.at(p) == own_ || vital_[part_[p]])) owners[p] = own_;
    }
  }

 private:
  // Every empty point of the region is a liberty of the chain.
  struct Eye {
    Point region;
    Point chain;
  };

  void label(const Group& group) {
    for (const Point p : group) part_[p] = static_cast<std::int16_t>(group[0]);
  }

  bool touches(Point p, Point part) const {
    return std::ranges::any_of(neighbours(p), [&](Point next) { return part_[next] == part; });
  }

  void add_region(Point start) {
    const Group region =
        board_.flood(start, [&](Stone stone) { return stone != own_ && stone != Stone::kBorder; });
    label(region);
    Liberties tried;
    for (const Point next : neighbours(start)) {
      const Point chain = part_[next];
      if (board_.at(next) != own_ || std::ranges::count(tried, chain) > 0) continue;
      tried.add(chain);
      if (std::ranges::all_of(region, [&](Point p) {
            return board_.at(p) != Stone::kEmpty || touches(p, chain);
          })) {
        eyes_.push_back({start, chain});
        vital_[start] = true;
      }
    }
  }

  // Drops each chain that has fewer than two eyes left, and the regions beside it.
  bool drop_weak_chains() {
    std::array<std::int16_t, kPoints> eyes{};
    for (const Eye& eye : eyes_) eyes[eye.chain] += !dropped_[eye.region];
    const PointSet before = dropped_;
    for (const Point p : board_.points()) {
      if (board_.at(p) != own_ || before[part_[p]] || eyes[part_[p]] >= 2) continue;
      dropped_[part_[p]] = true;
      for (const Point next : neighbours(p)) dropped_[part_[next]] = true;
    }
    return dropped_ != before;
  }

  const Board& board_;
  Stone own_;
  std::array<std::int16_t, kPoints> part_{};  // A chain or region goes by its first point.
  std::vector<Eye> eyes_;
  PointSet vital_;
  PointSet dropped_;
};

Stone surrounding_colour(const Board& board, const Group& region) {
  const auto reaches = [&](Stone stone) {
    return std::ranges::any_of(region, [&](Point p) { return board.count_around(p, stone) > 0; });
  };
  const bool black = reaches(Stone::kBlack);
  if (black == reaches(Stone::kWhite)) return Stone::kEmpty;
  return black ? Stone::kBlack : Stone::kWhite;
}

}  // namespace

Owners pass_alive_areas(const Board& board) {
  Owners owners;
  owners.fill(Stone::kEmpty);
  for (const Stone own : {Stone::kBlack, Stone::kWhite}) Benson(board, own).mark(owners);
  return owners;
}

Owners final_areas(const Board& board) {
  Owners owners = pass_alive_areas(board);
  PointSet seen;
  for (const Point p : board.points()) {
    if (owners[p] != Stone::kEmpty || seen[p]) continue;
    const Group group = board.chain(p);
    const Stone owner = is_stone(board.at(p)) ? board.at(p) : surrounding_colour(board, group);
    for (const Point member : group) {
      owners[member] = owner;
      seen[member] = true;
    }
  }
  return owners;
}

}  // namespace ludus::go
