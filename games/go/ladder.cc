#include "games/go/ladder.h"

#include <optional>

#include "games/go/bitboard.h"

namespace ludus::go {
namespace {

template <typename Bits>
struct Fight {
  Bits mine;  // Of the side to move.
  Bits theirs;
  Bits empty;
  Bits ko{};

  Bits liberties(const Bits& chain) const { return chain.grown() & empty; }

  // Nothing if the move is illegal.
  std::optional<Fight> after(const Bits& move) const {
    if (move & ko) return std::nullopt;
    const Bits room = empty - move;
    Bits captured;
    (move.grown() - room.grown()).for_each_part(theirs, [&](const Bits& chain) {
      if (!(chain.grown() & room)) captured = captured | chain;
    });
    Fight next{theirs - captured, mine | move, room | captured};
    if (!captured && !(move.grown() & room) && !next.liberties(move.flood(next.theirs)))
      return std::nullopt;
    if (captured.count() == 1 && !(move.grown() & (mine | room))) next.ko = captured;
    return next;
  }
};

template <typename Bits>
class Reader {
 public:
  explicit Reader(const LadderStyle& style)
      : budget_(style.budget), judges_kos_(style.judges_kos) {}
  // The defender is to move, and the prey has one liberty.
  bool caught(const Fight<Bits>& fight, const Bits& prey) {
    for (Bits ways_out = fight.liberties(prey) | captures(fight, prey); ways_out;
         ways_out = ways_out - ways_out.first()) {
      if (escapes_by(fight, prey, ways_out.first())) return false;
    }
    return true;
  }

  // The attacker is to move, and the prey has two liberties.
  bool catches_by(const Fight<Bits>& fight, const Bits& prey, const Bits& move,
                  bool first = false) {
    auto next = fight.after(move);
    if (!next || (judges_kos_ && !first && next->ko)) return false;
    if (judges_kos_) next->ko = {};
    return next->liberties(prey).count() == 1 && caught(*next, prey);
  }

 private:
  // The moves by which the side to move captures a chain that touches the prey.
  static Bits captures(const Fight<Bits>& fight, const Bits& prey) {
    Bits moves;
    prey.grown().for_each_part(fight.theirs, [&](const Bits& attacker) {
      if (const Bits last = fight.liberties(attacker); last.count() == 1) moves = moves | last;
    });
    return moves;
  }

  // The attacker is to move. Both liberties are kos, and connecting either gains nothing.
  static bool is_double_ko(const Fight<Bits>& fight, const Bits& prey, const Bits& liberties) {
    const Fight<Bits> defence{fight.theirs, fight.mine, fight.empty};
    for (const Bits& mouth : {liberties.first(), liberties - liberties.first()}) {
      const auto taken = Fight<Bits>{fight.mine, fight.theirs, fight.empty}.after(mouth);
      if (!taken || !taken->ko) return false;
      const auto joined = defence.after(mouth);
      if (joined && joined->liberties(prey.flood(joined->theirs)).count() > 2) return false;
    }
    return !captures(defence, prey);
  }
  bool escapes_by(const Fight<Bits>& fight, const Bits& prey, const Bits& move) {
    if (--budget_ < 0) return true;
    const auto next = fight.after(move);
    if (!next) return false;
    const Bits chain = prey.flood(next->theirs);
    const Bits liberties = next->liberties(chain);
    if (liberties.count() != 2) return liberties.count() > 2;
    if (judges_kos_ && is_double_ko(*next, chain, liberties)) return false;
    return !catches_by(*next, chain, liberties.first()) &&
           !catches_by(*next, chain, liberties - liberties.first());
  }

  int budget_;
  bool judges_kos_;
};

template <typename Bits>
void read_side(const Bits& hunted, const Bits& hunters, const Bits& empty, const LadderStyle& style,
               PointSet& prey, PointSet& starts) {
  Bits ko;
  if (style.ko != kNowhere) ko.add(style.ko / kStride - 1, style.ko % kStride - 1);
  hunted.for_each_part(hunted, [&](const Bits& chain) {
    const Bits liberties = chain.grown() & empty;
    bool caught =
        liberties.count() == 1 && Reader<Bits>(style).caught({hunted, hunters, empty}, chain);
    for (const Bits& atari : {liberties.first(), liberties - liberties.first()}) {
      if (liberties.count() != 2 ||
          !Reader<Bits>(style).catches_by({hunters, hunted, empty, ko}, chain, atari, true))
        continue;
      caught = true;
      atari.for_each_point([&](Point p) { starts[p] = true; });
    }
    if (caught) chain.for_each_point([&](Point p) { prey[p] = true; });
  });
}

}  // namespace

Ladders read_ladders(const Board& board, Side to_move, const LadderStyle& style) {
  Ladders ladders;
  PointSet unwanted;
  with_bitboards(board, [&](const auto& black, const auto& white, const auto& empty) {
    read_side(black, white, empty, style, ladders.prey,
              to_move == Side::kFirst ? unwanted : ladders.starts);
    read_side(white, black, empty, style, ladders.prey,
              to_move == Side::kFirst ? ladders.starts : unwanted);
  });
  return ladders;
}

}  // namespace ludus::go
