#include <cmath>
#include <map>
#include <set>

#include "core/game/actions.h"
#include "core/game/sparse_encoding.h"
#include "core/records/reader.h"
#include "core/util/text.h"
#include "games/catalog.h"
#include "tests/support/support.h"

// What search, training and serving rely on, for every game in the catalog.
namespace ludus::test {
namespace {

std::vector<std::string> game_names() {
  std::vector<std::string> names;
  for (const auto& each : shipped_games().games()) names.push_back(each->name());
  return names;
}

std::vector<float> encoded(const Encoding& encoding, const State& state, int symmetry) {
  std::vector<float> inputs(encoding.layout().input_size());
  encoding.encode(state, static_cast<Symmetry>(symmetry), inputs);
  return inputs;
}

class Conformance : public testing::TestWithParam<std::string> {
 protected:
  const Game& rules = game(GetParam());
  const Grid& grid = rules.traits().grid;
  int games = std::max(1, 600 / grid.cells());

  // About `per_game` positions of each random game, with the last one.
  void for_each_position(int per_game, const std::function<void(const State&)>& check) const {
    for (int seed = 0; seed < games; ++seed) {
      const Record record = random_game(rules, seed);
      const auto state = rules.start("");
      for (int ply = 0; ply < record.moves_size() && !HasFailure(); ++ply) {
        if (ply % (1 + record.moves_size() / per_game) == 0) check(*state);
        state->play(move_at(record, ply));
      }
      check(*state);
    }
  }
};

TEST_P(Conformance, MovesAgreeWithEachOtherAndWithTheirNames) {
  for_each_position(30, [&](const State& state) {
    MoveList legal;
    MoveList searched;
    state.legal_moves(legal);
    state.search_moves(searched);
    const std::set<Move> distinct(legal.begin(), legal.end());
    EXPECT_EQ(distinct.size(), legal.size());
    EXPECT_LE(legal.size(), rules.traits().most_legal_moves);
    EXPECT_TRUE(state.outcome() || !legal.empty());
    EXPECT_EQ(searched.empty(), legal.empty());
    for (const Move move : searched) EXPECT_TRUE(distinct.contains(move));
    for (const Move move : legal) {
      EXPECT_EQ(state.parse_move(state.name_of(move)), move);
      EXPECT_LT(state.cells_of(move).to.value_or(0), grid.cells());
    }
  });
}

TEST_P(Conformance, LegalMovesHaveDifferentActionsWithinTheirCount) {
  const Actions actions(rules);
  for_each_position(300, [&](const State& state) {
    MoveList legal;
    state.legal_moves(legal);
    std::set<int> seen;
    for (const Move move : legal) {
      const int action = actions.of(state, move);
      EXPECT_TRUE(action >= 0 && action < actions.count() && seen.insert(action).second) << action;
    }
  });
}

TEST_P(Conformance, EveryOtherNumberIsIllegal) {
  for_each_position(3, [&](const State& state) {
    MoveList legal;
    MoveList accepted;
    state.legal_moves(legal);
    for (int number = 0; number <= UINT16_MAX; ++number) {
      if (state.is_legal(static_cast<Move>(number))) accepted.push_back(static_cast<Move>(number));
    }
    std::ranges::sort(legal);
    EXPECT_EQ(accepted, legal);
    for (const char* junk : {"", "z99", "\xff", "-1"})
      EXPECT_NE(complaint([&] { state.parse_move(junk); }), "no complaint");
  });
}

TEST_P(Conformance, CopiesAndNotationKeepThePosition) {
  const auto reused = rules.start("");
  for_each_position(30, [&](const State& state) {
    reused->assign(state);
    EXPECT_EQ(legal_moves(*reused), legal_moves(state));
    const auto read_back = rules.start(state.notation());
    EXPECT_EQ(read_back->hash(), state.hash()) << state.notation();
    EXPECT_EQ(read_back->to_move(), state.to_move());
    EXPECT_EQ(draw_board(rules, *read_back), draw_board(rules, state));
  });
}

TEST_P(Conformance, EncodingsGiveEachMoveItsOwnLogit) {
  for_each_position(4, [&](const State& state) {
    MoveList moves;
    state.legal_moves(moves);
    for (const auto& encoding : rules.encodings()) {
      if (!encoding->layout().has_policy()) continue;
      const auto last_symmetry = static_cast<Symmetry>(encoding->layout().symmetries - 1);
      std::set<MoveSlots> distinct;
      for (const Move move : moves) distinct.insert(encoding->slots(state, move, last_symmetry));
      // A factored policy may leave a few moves alike.
      EXPECT_TRUE(distinct.size() == moves.size() || !encoding->layout().policy_heads.empty());
      for (const MoveSlots& slots : distinct)
        EXPECT_LT(std::ranges::max(slots), encoding->layout().policy_size());
    }
  });
}

TEST_P(Conformance, ASymmetryMovesInputsAndMovesAlike) {
  for_each_position(2, [&](const State& state) {
    MoveList moves;
    state.legal_moves(moves);
    for (const auto& encoding : rules.encodings()) {
      const Layout& layout = encoding->layout();
      if (!layout.has_policy()) continue;
      const std::vector<float> plain = encoded(*encoding, state, 0);
      for (int symmetry = 1; symmetry < layout.symmetries; ++symmetry) {
        const std::vector<float> turned = encoded(*encoding, state, symmetry);
        const auto under = [&](const std::vector<float>& inputs, Move move, int how) {
          const int slot = encoding->slots(state, move, static_cast<Symmetry>(how))[0];
          const int cell = slot == kNoSlot ? grid.cells() : slot / layout.policy_planes;
          const int depth = layout.inputs[0].shape.channels;
          return cell < grid.cells() ? std::vector(inputs.begin() + cell * depth,
                                                   inputs.begin() + (cell + 1) * depth)
                                     : std::vector<float>();
        };
        for (const Move move : moves)
          EXPECT_EQ(under(turned, move, symmetry), under(plain, move, 0));
      }
    }
  });
}

TEST_P(Conformance, BoardInputsFitInt8) {
  for_each_position(10, [&](const State& state) {
    for (const auto& encoding : rules.encodings()) {
      if (!encoding->layout().has_policy()) continue;
      const std::vector<float> inputs = encoded(*encoding, state, 0);
      const auto [least, most] =
          std::ranges::minmax(std::span(inputs).first(encoding->layout().inputs[0].shape.size()));
      EXPECT_GE(least, 0);
      EXPECT_LE(most, 1);
      EXPECT_TRUE(std::ranges::all_of(inputs, [](float input) { return std::abs(input) <= 10; }));
    }
  });
}

TEST_P(Conformance, SparseFeaturesFitTheirLayout) {
  for_each_position(30, [&](const State& state) {
    for (const auto& encoding : rules.encodings()) {
      const auto* sparse = dynamic_cast<const SparseEncoding*>(encoding.get());
      if (!sparse) continue;
      const Layout& layout = encoding->layout();
      const auto symmetry = static_cast<Symmetry>(layout.symmetries - 1);
      int active = 0;
      for (const std::uint64_t plane : sparse->features(state, symmetry).planes)
        active += std::popcount(plane);
      std::vector<float> inputs = encoded(*encoding, state, layout.symmetries - 1);
      if (has_baseline(layout)) inputs.pop_back();
      EXPECT_LT(inputs.back(), layout.buckets);
      inputs.pop_back();
      EXPECT_LE(std::ranges::max(inputs), layout.sparse_features);
      EXPECT_EQ(std::ssize(inputs) - std::ranges::count(inputs, 0.0F), 2 * active);
    }
  });
}

TEST_P(Conformance, ACanonicalKeyNamesOneImage) {
  for (const auto& encoding : rules.encodings()) {
    std::map<std::uint64_t, std::vector<float>> images;
    for_each_position(100, [&](const State& state) {
      const auto canonical = encoding->canonical(state);
      if (!canonical) return;
      const std::vector<float> image =
          encoded(*encoding, state, static_cast<int>(canonical->symmetry));
      EXPECT_EQ(images.try_emplace(canonical->key, image).first->second, image);
    });
  }
}

TEST_P(Conformance, RecordsSurviveWritingAndReading) {
  std::vector<Record> records;
  std::string file;
  for (int seed = 0; seed < games; ++seed) {
    check_record(rules, records.emplace_back(random_game(rules, seed)));
    file += writer_for(rules, shipped_games()).write(records.back(), rules);
  }
  const std::vector<FoundGame> found = games_in(file);
  ASSERT_EQ(found.size(), records.size());
  for (std::size_t i = 0; i < found.size(); ++i) {
    ASSERT_FALSE(found[i].skip) << found[i].skip->detail;
    EXPECT_EQ(moves_of(found[i].record), moves_of(records[i]));
    EXPECT_EQ(found[i].record.result(), records[i].result());
  }
}

INSTANTIATE_TEST_SUITE_P(Games, Conformance, testing::ValuesIn(game_names()),
                         [](const auto& each) { return replace_all(each.param, "-", "_"); });

}  // namespace
}  // namespace ludus::test
