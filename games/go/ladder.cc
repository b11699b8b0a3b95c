#include "games/go/ladder.h"

#include <optional>

#include "core/util/vectorized.h"

namespace ludus::go {
namespace {

template <typename Bits>
struct Fight {
  Bits mine;  // Of the side to move.
  Bits theirs;
  Bits empty;
  Bits ko{};

  Bits liberties(const Bits& chain) const { return chain.grown() & empty; }

  // The chain at `stone` if it has no liberty in `room`, and otherwise nothing.
  static Bits dead_chain(Bits stone, const Bits& side, const Bits& room) {
    for (Bits around = stone.grown(); !(around & room); around = stone.grown()) {
      if (std::exchange(stone, around & side) == (around & side)) return stone;
    }
    return {};
  }

  // Nothing if the move is illegal. It cannot capture `safe`.
  std::optional<Fight> after(const Bits& move, const Bits& safe = {}) const {
    if (move & ko) return std::nullopt;
    const Bits room = empty - move;
    const Bits around = move.beside();
    Bits captured;
    for (Bits left = (around & theirs) - safe - room.beside(); left; left = left - left.first())
      captured = captured | dead_chain(left.first(), theirs, room);
    Fight next{theirs - captured, mine | move, room | captured};
    if (!(around & next.empty) && dead_chain(move, next.theirs, next.empty)) return std::nullopt;
    if (captured && captured.count() == 1 && !(around & (mine | room))) next.ko = captured;
    return next;
  }
};

template <typename Bits>
class Reader {
 public:
  explicit Reader(const LadderStyle& style)
      : budget_(style.budget), judges_kos_(style.judges_kos) {}
  // The defender is to move, and the prey has one liberty. The order of the moves decides where the
  // budget runs out, so it is part of an encoding.
  LUDUS_VECTORIZED bool caught(const Fight<Bits>& fight, const Bits& prey) {
    const Bits rescues = captures(fight, prey);
    for (Bits ways_out = fight.liberties(prey) | rescues; ways_out;) {
      const Bits move = rescues ? ways_out.earliest() : ways_out;
      if (escapes_by(fight, prey, move)) return false;
      ways_out = ways_out - move;
    }
    return true;
  }

  // The attacker is to move, and the prey has two liberties.
  bool catches_by(const Fight<Bits>& fight, const Bits& prey, const Bits& move,
                  bool first = false) {
    auto next = fight.after(move, prey);
    if (!next || (judges_kos_ && !first && next->ko)) return false;
    if (judges_kos_) next->ko = {};
    return next->liberties(prey).count() == 1 && caught(*next, prey);
  }

 private:
  // The moves by which the side to move captures a chain that touches the prey.
  static Bits captures(const Fight<Bits>& fight, const Bits& prey) {
    Bits moves;
    const Bits roomy = fight.theirs & fight.empty.beside_at_least()[1];
    for (Bits left = (prey.beside() & fight.theirs) - roomy.grown(); left;) {
      // Most chains show a second liberty long before they have been flooded.
      Bits part = left.first();
      Bits around = part.grown();
      while ((around & fight.empty).count() < 2 &&
             std::exchange(part, around & fight.theirs) != (around & fight.theirs))
        around = part.grown();
      if ((around & fight.empty).count() == 1) moves = moves | (around & fight.empty);
      left = left - around;
    }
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
    const Bits chain = (prey | (move & prey.beside())).flood(next->theirs);
    const Bits liberties = next->liberties(chain);
    if (liberties.count() != 2) return liberties.count() > 2;
    if (judges_kos_ && is_double_ko(*next, chain, liberties)) return false;
    const Bits earlier = liberties.earliest();
    return !catches_by(*next, chain, earlier) && !catches_by(*next, chain, liberties - earlier);
  }

  int budget_;
  bool judges_kos_;
};

// `weak` are the hunted stones with one or two liberties.
template <typename Bits>
LUDUS_VECTORIZED Ladders<Bits> read_side(const Bits& hunted, const Bits& weak, const Bits& hunters,
                                         const Bits& empty, const LadderStyle& style) {
  Ladders<Bits> found;
  weak.for_each_part(weak, [&](const Bits& chain) {
    const Bits liberties = chain.beside() & empty;
    // Most chains get three liberties by their first extension, and need no reading.
    const auto runs_free = [&](const Bits& way_out) {
      return (((chain | way_out).flood(hunted | way_out).beside() & empty) - liberties).count() > 2;
    };
    const auto starts = [&](const Bits& atari) {
      return !runs_free(liberties - atari) &&
             Reader<Bits>(style).catches_by({hunters, hunted, empty, Bits::of(style.ko)}, chain,
                                            atari, true);
    };
    if (liberties.count() == 1) {
      if (!runs_free(liberties) && Reader<Bits>(style).caught({hunted, hunters, empty}, chain))
        found.prey = found.prey | chain;
      return;
    }
    for (const Bits& atari : {liberties.first(), liberties - liberties.first()}) {
      if (starts(atari)) found = {found.prey | chain, found.starts | atari};
    }
  });
  return found;
}

}  // namespace

template <typename Bits>
Ladders<Bits> read_ladders(const Stones<Bits>& stones, const Survey<Bits>& survey,
                           const LadderStyle& style) {
  const auto& [own, enemy, empty] = stones;
  const Bits weak = survey.liberties[0] | survey.liberties[1];
  Ladders<Bits> ladders = read_side(enemy, enemy & weak, own, empty, style);
  ladders.prey = ladders.prey | read_side(own, own & weak, enemy, empty, style).prey;
  return ladders;
}
template Ladders<SmallBits> read_ladders(const Stones<SmallBits>&, const Survey<SmallBits>&,
                                         const LadderStyle&);
template Ladders<LargeBits> read_ladders(const Stones<LargeBits>&, const Survey<LargeBits>&,
                                         const LadderStyle&);

}  // namespace ludus::go
