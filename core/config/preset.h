#pragma once

#include <string>
#include <vector>

#include "core/config/choices.h"

// What a preset can set, with the defaults. docs/presets.md explains each setting.
namespace ludus {

struct NetworkSettings {
  NetworkKind kind = NetworkKind::kResnet;
  std::string encoding;
  int blocks = 4;
  int filters = 32;
  BlockKind block = BlockKind::kPlain;
  Activation activation = Activation::kRelu;
  HeadStyle heads = HeadStyle::kFlat;
  ValueHead value = ValueHead::kTanh;
  int value_filters = 8;
  int hidden = 64;
  int pool_every = 0;
  bool ownership = false;
  bool score = false;
  int gru = 32;
  int gru_dense = 16;
  int mlp_hidden = 16;
  int mlp_out = 8;
  int hidden_layers = 2;
  double dropout = 0.3;

  // An NNUE learns a position faster than its game can be read, so each reading gives it several.
  int positions_per_sample() const { return kind == NetworkKind::kNnue ? 8 : 1; }
};

struct SelfPlaySettings {
  int threads = 0;
  int games_at_once = 64;
  bool fill_gpu = true;
  ModelPointer follow = ModelPointer::kLatest;
  RootSearch root = RootSearch::kGumbel;
  int visits = 32;
  double max_effort = 1;
  int solver_nodes = 0;
  int gumbel_moves = 16;
  double gumbel_scale = 0.2;
  double score_weight = 0;
  double score_scale = 10;
  double exploration = 1.5;
  double dirichlet_alpha = 0.3;
  double dirichlet_share = 0.25;
  double temperature = 1;
  int temperature_moves = 20;
  int random_opening = 0;
  int longest_game = 1000;
  double resign = 1;
  std::string teacher{};
  double teacher_slips = 0;
  double student_moves = 0;
  double varied_starts = 0;
};

struct RecordSettings {
  double share = 0;
  double value_weight = 1;
  int min_rating = 0;
  PlayerLevel min_level = PlayerLevel::kAny;
  int min_moves = 0;
  bool handicap = true;
  bool undecided = true;
  std::string teacher{};
  double played_weight = 0.25;
};

struct ReplaySettings {
  int start_positions = 2000;
  int min_window = 20'000;
  int max_window = 2'000'000;
  double window_growth = 0.75;
  double reuse = 4;
  double surprise = 0;
  double td_lambda = 0.8;
  double result_weight = 0;
  std::string teacher_network{};
  int random_moves = 0;
  double held_out = 0.02;
  int validation_positions = 1024;
};

struct TrainingSettings {
  int threads = 0;
  int batch = 256;
  OptimizerKind optimizer = OptimizerKind::kMuon;
  double learning_rate = 0.005;
  double fine_tune_rate = 1e-4;
  double min_rate = 1e-6;
  RateSchedule schedule = RateSchedule::kConstant;
  int warmup_steps = 20;
  double cooldown = 0.4;
  double weight_decay = 0.05;
  int average_steps = 20;
  ValueLoss value_loss = ValueLoss::kSquared;
  double huber_delta = 0.1;
  double value_weight = 1;
  double ownership_weight = 1.5;
  double score_weight = 1;
  int grow_steps = 0;
  int stage_steps = 0;
  int max_stage = 6;
  int publish_steps = 100;
  int steps = 0;
  int epochs = 0;
  int plateau_patience = 3;
  int stop_patience = 10;
  bool freeze_norm = false;
  double rank_timeout = 30;
  double watchdog = 600;
};

struct GateSettings {
  GateTest by = GateTest::kAuto;
  int visits = 16;
  int games = 400;
  double elo = 35;
  double error = 0.05;
  double share = 0.05;
  std::vector<std::string> anchors{};
  int anchor_games = 20;
  int solved_positions = 0;
};

struct GatewaySettings {
  int visits = 800;
  int max_visits = 100'000;
  double max_seconds = 30;
  int max_searches = 128;
  double max_connection_seconds = 10;
  int threads = 0;
  int max_connections = 10'000;
  std::vector<std::string> hosts{};
  int max_games = 100'000;
  int max_watchers = 100;
  int games_per_minute = 3000;
  int actions_per_second = 20;
};

struct KeepSettings {
  int models = 0;
  double log_megabytes = 0;
};

struct Preset {
  std::string name;
  std::string game;
  int seed = 0;
  Precision precision = Precision::kAuto;
  DeviceChoice device = DeviceChoice::kAuto;
  NetworkSettings network;
  SelfPlaySettings self_play;
  RecordSettings records;
  ReplaySettings replay;
  TrainingSettings training;
  GateSettings gate;
  GatewaySettings gateway;
  KeepSettings keep;

  bool plays_itself() const { return records.share < 1; }
  bool reads_records() const { return records.share > 0; }
  bool gates_on_loss() const {
    return gate.by == GateTest::kLoss || (gate.by == GateTest::kAuto && !plays_itself());
  }
};

}  // namespace ludus
