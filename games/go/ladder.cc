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
  // The defender is to move, and the prey has one liberty.
  bool caught(const Fight<Bits>& fight, const Bits& prey) {
    Bits ways_out = fight.liberties(prey);
    prey.grown().for_each_part(fight.theirs, [&](const Bits& attacker) {
      if (const Bits last = fight.liberties(attacker); last.count() == 1)
        ways_out = ways_out | last;
    });
    for (; ways_out; ways_out = ways_out - ways_out.first()) {
      if (escapes_by(fight, prey, ways_out.first())) return false;
    }
    return true;
  }

  // The attacker is to move, and the prey has two liberties.
  bool catches_by(const Fight<Bits>& fight, const Bits& prey, const Bits& move) {
    const auto next = fight.after(move);
    return next && next->liberties(prey).count() == 1 && caught(*next, prey);
  }

 private:
  bool escapes_by(const Fight<Bits>& fight, const Bits& prey, const Bits& move) {
    if (--budget_ < 0) return true;
    const auto next = fight.after(move);
    if (!next) return false;
    const Bits chain = prey.flood(next->theirs);
    const Bits liberties = next->liberties(chain);
    if (liberties.count() != 2) return liberties.count() > 2;
    return !catches_by(*next, chain, liberties.first()) &&
           !catches_by(*next, chain, liberties - liberties.first());
  }

  int budget_ = 120;  // Of defending moves. A ladder across the largest board takes about 70.
};

template <typename Bits>
void read_side(const Bits& hunted, const Bits& hunters, const Bits& empty, PointSet& prey,
               PointSet& starts) {
  hunted.for_each_part(hunted, [&](const Bits& chain) {
    const Bits liberties = chain.grown() & empty;
    bool caught = liberties.count() == 1 && Reader<Bits>().caught({hunted, hunters, empty}, chain);
    for (const Bits& atari : {liberties.first(), liberties - liberties.first()}) {
      if (liberties.count() != 2 ||
          !Reader<Bits>().catches_by({hunters, hunted, empty}, chain, atari))
        continue;
      caught = true;
      atari.for_each_point([&](Point p) { starts[p] = true; });
    }
    if (caught) chain.for_each_point([&](Point p) { prey[p] = true; });
  });
}

}  // namespace

Ladders read_ladders(const Board& board, Side to_move) {
  Ladders ladders;
  PointSet unwanted;
  with_bitboards(board, [&](const auto& black, const auto& white, const auto& empty) {
    read_side(black, white, empty, ladders.prey,
              to_move == Side::kFirst ? unwanted : ladders.starts);
    read_side(white, black, empty, ladders.prey,
              to_move == Side::kFirst ? ladders.starts : unwanted);
  });
  return ladders;
}

}  // namespace ludus::go
