#pragma once

#include <map>

#include "core/arena/accuracy.h"
#include "core/game/game.h"
#include "core/players/player.h"
#include "core/records/record.h"

namespace ludus {

// Scores a player on positions with known answers, in batches and on several threads.
class Scorer {
 public:
  struct SetScore {
    int positions = 0;
    int correct = 0;
    int exact = 0;
  };

  Scorer(const Game& game, const PlayerFactory& factory, int threads);

  void add(TestPosition test_position);
  void add(const Record& record);
  // The results are complete only after this call.
  void finish();

  const std::map<std::string, SetScore>& sets() const { return sets_; }
  v1::Accuracy accuracy() const { return meter_.accuracy(); }

 private:
  struct Task {
    TestPosition test_position;
    bool from_record = false;
    std::optional<float> result{};
  };

  void ask(Task task);
  bool is_correct(const TestPosition& test_position, const Analysis& answer);
  void mark(const Task& task, const Analysis& answer);

  const Game& game_;
  std::vector<std::unique_ptr<Player>> players_;
  std::unique_ptr<Player> referee_;
  std::vector<Task> waiting_;
  std::map<std::string, SetScore> sets_;
  AccuracyMeter meter_;
};

}  // namespace ludus
