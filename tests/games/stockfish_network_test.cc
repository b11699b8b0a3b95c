#include "games/chess/stockfish_network.h"

#include <cmath>
#include <set>

#include "core/data/batches.h"
#include "core/util/text.h"
#include "tests/support/processes.h"

namespace ludus::test {
namespace {

class StockfishNetwork : public testing::Test {
 protected:
  StockfishNetwork() { run_program({"stockfish"}, "export_net " + file.string() + "\nquit\n"); }

  std::string bytes() const { return read_file(file, 1 << 26); }

  ExampleOptions taught(int random_moves) const {
    Preset preset;
    preset.replay.teacher_network = file;
    preset.replay.random_moves = random_moves;
    return ExampleOptions::of(preset, rules);
  }

  const Game& rules = game("chess");
  const Scratch folder;
  const Path file = folder / "stockfish.nnue";
};

TEST_F(StockfishNetwork, ValuesPositionsAsStockfishDoes) {
  const auto network = chess::read_stockfish_network(bytes());
  std::string commands;
  std::vector<std::pair<std::string, float>> found;
  for (int seed = 0; seed < 12; ++seed) {
    const auto state = rules.start("");
    for (const Move move : moves_in(random_game(rules, seed))) {
      // Nearer to 1, a value keeps too few digits.
      if (network->can_judge(*state) && std::abs(network->value(*state)) < 0.999F) {
        commands += "position fen " + state->notation() + "\neval\n";
        found.emplace_back(state->notation(), network->value(*state) * sign_of(state->to_move()));
      }
      state->play(move);
    }
  }
  const Finished stockfish = run_program({"stockfish"}, commands + "quit\n");
  std::size_t compared = 0;
  for (const std::string_view line : split(stockfish.out, "\n")) {
    if (!line.starts_with("NNUE evaluation")) continue;
    const auto& [fen, value] = found.at(compared++);
    ASSERT_NEAR(2 * std::atanh(value), std::stod(std::string(split(line)[2])), 0.006) << fen;
  }
  EXPECT_EQ(compared, found.size());
  EXPECT_GT(compared, 300);
}

TEST_F(StockfishNetwork, AnotherFileIsRefusedWithTheReason) {
  const auto refusal = [](const std::string& content) {
    return complaint([&] { chess::read_stockfish_network(content); });
  };
  std::string whole = bytes();
  EXPECT_THAT(refusal(""), HasSubstr("export_net"));
  EXPECT_THAT(refusal("[Event \"?\"]"), HasSubstr("export_net"));
  EXPECT_THAT(refusal(whole.substr(0, whole.size() - 1)), HasSubstr("cut short"));
  EXPECT_THAT(refusal(whole + '\n'), HasSubstr("goes on after"));
  whole[5] ^= 1;
  EXPECT_THAT(refusal(whole), HasSubstr("another Stockfish"));
}

// A head ends with its second layer's weights, and then the last layer's bias and weights.
TEST_F(StockfishNetwork, OneWithoutSquaredInputsIsRefused) {
  constexpr std::size_t kHead = 4 + 16 * 4 + 16 * 1024 + 32 * 4 + 32 * 32 + 4 + 32;
  std::string older = bytes();
  for (std::size_t head = 0; head < 8; ++head) {
    const std::size_t weights = older.size() - head * kHead - 32 * 32 - 4 - 32;
    for (std::size_t row = 0; row < 32; ++row) older.replace(weights + 32 * row + 15, 17, 17, 0);
  }
  EXPECT_THAT(complaint([&] { chess::read_stockfish_network(older); }),
              HasSubstr("Stockfish 15's"));
}

TEST_F(StockfishNetwork, LabelsQuietPositionsInPlaceOfTheirGame) {
  const Model model =
      Model::untrained(rules, {.kind = NetworkKind::kNnue, .encoding = "pieces"}, 1);
  const auto state = rules.start("");
  Record record =
      start_record(rules, "", play_written(*state, rules.split_moves("e4 d5 exd5 Qxd5 Nc3 Qa5")));
  record.set_opening_moves(0);
  const ExampleOptions options = taught(0);
  const Batch batch = make_batch({{record, 3}}, model, options, nullptr);
  // The pawn on d5 can be taken, so the next position stands in.
  std::vector<std::unique_ptr<State>> quiet(1);
  quiet[0] = replay(rules, record, 4);
  EXPECT_EQ(batch.inputs, encode_all(*model.encoding, quiet));
  EXPECT_THAT(batch.value, testing::ElementsAre(options.labeler->value(*quiet[0])));
  EXPECT_THAT(batch.value_weight, testing::ElementsAre(1));
}

TEST_F(StockfishNetwork, RandomMovesVaryAPositionAndItsLabelTogether) {
  const Model model =
      Model::untrained(rules, {.kind = NetworkKind::kNnue, .encoding = "pieces"}, 1);
  const ExampleOptions options = taught(1);
  std::map<std::vector<float>, float> values;
  const auto note = [&](std::string_view moves) {
    std::vector<std::unique_ptr<State>> one(1);
    one[0] = position("chess", "", moves);
    values[encode_all(*model.encoding, one)] = options.labeler->value(*one[0]);
  };
  note("");
  for (const std::string& move : legal_moves(*rules.start(""))) note(move);
  Rng rng(1);
  std::set<std::vector<float>> seen;
  for (int i = 0; i < 60; ++i) {
    const Batch batch = make_batch({{random_game(rules, 1), 0}}, model, options, &rng);
    EXPECT_EQ(batch.value[0], values.at(batch.inputs));
    seen.insert(batch.inputs);
  }
  EXPECT_GT(seen.size(), 10);
}

TEST_F(StockfishNetwork, ARunLearnsFromItAndNamesIt) {
  std::vector<std::string> words = {"train",        "chess-nnue-distilled", "--dir",
                                    folder / "run", "--grpc=127.0.0.1:0",   "--http=127.0.0.1:0"};
  for (const char* setting :
       {"network.hidden=64", "replay.start_positions=10000", "replay.held_out=0.1",
        "training.batch=512", "training.steps=400", "training.learning_rate=0.01"})
    words.push_back(std::string("--set=") + setting);
  words.push_back("--set=replay.teacher_network=" + (folder / "missing").string());
  EXPECT_THAT(run_ludus(words).err, HasSubstr("replay.teacher_network: "));
  words.back() = "--set=replay.teacher_network=" + file.string();
  const Finished run = run_ludus(words);
  ASSERT_EQ(run.status, 0) << run.err;
  const nlohmann::json status = run_ludus({"status", folder / "run", "--json"}).json();
  EXPECT_GT(status["held_out"]["value_sign"], 0.75);
  EXPECT_EQ(Model::load(folder / "run/latest.safetensors", rules).teacher, "stockfish.nnue");
}

}  // namespace
}  // namespace ludus::test
