#include "core/config/settings.h"

#include <fmt/core.h>

#include "core/util/text.h"

namespace ludus {
namespace {

using Settings = std::vector<Setting>;

Settings section(NetworkSettings& s) {
  return {
      {"kind", &s.kind},
      {"encoding", &s.encoding},
      {"blocks", &s.blocks, 0, 80},
      {"filters", &s.filters, 1, 1024},
      {"block", &s.block},
      {"activation", &s.activation},
      {"heads", &s.heads},
      {"value", &s.value},
      {"value_filters", &s.value_filters, 1, 256},
      {"hidden", &s.hidden, 1, 4096},
      {"pool_every", &s.pool_every, 0, 80},
      {"ownership", &s.ownership},
      {"score", &s.score},
      {"gru", &s.gru, 1, 1024},
      {"gru_dense", &s.gru_dense, 1, 1024},
      {"mlp_hidden", &s.mlp_hidden, 1, 1024},
      {"mlp_out", &s.mlp_out, 1, 1024},
      {"hidden_layers", &s.hidden_layers, 0, 16},
      {"dropout", &s.dropout, 0, 0.9},
  };
}

Settings section(SelfPlaySettings& s) {
  return {
      {"threads", &s.threads, 0, 1024},
      {"games_at_once", &s.games_at_once, 1, 4096},
      {"fill_gpu", &s.fill_gpu},
      {"follow", &s.follow},
      {"root", &s.root},
      {"visits", &s.visits, 2, 100'000},
      {"max_effort", &s.max_effort, 1, 100},
      {"solver_nodes", &s.solver_nodes, 0, 100'000},
      {"gumbel_moves", &s.gumbel_moves, 2, 512},
      {"gumbel_scale", &s.gumbel_scale, 0.001, 10},
      {"score_weight", &s.score_weight, 0, 10},
      {"score_scale", &s.score_scale, 0.01, 1000},
      {"exploration", &s.exploration, 0.01, 100},
      {"dirichlet_alpha", &s.dirichlet_alpha, 0.01, 100},
      {"dirichlet_share", &s.dirichlet_share, 0, 1},
      {"temperature", &s.temperature, 0, 10},
      {"temperature_moves", &s.temperature_moves, 0, 4000},
      {"random_opening", &s.random_opening, 0, 400},
      {"longest_game", &s.longest_game, 1, 4000},
      {"resign", &s.resign, 0.5, 1},
      {"teacher", &s.teacher},
      {"teacher_slips", &s.teacher_slips, 0, 1},
      {"student_moves", &s.student_moves, 0, 1},
      {"varied_starts", &s.varied_starts, 0, 1},
  };
}

Settings section(RecordSettings& s) {
  return {
      {"share", &s.share, 0, 1},
      {"value_weight", &s.value_weight, 0, 1},
      {"min_rating", &s.min_rating, 0, 5000},
      {"min_level", &s.min_level},
      {"min_moves", &s.min_moves, 0, 4000},
      {"teacher", &s.teacher},
      {"played_weight", &s.played_weight, 0, 1},
      {"handicap", &s.handicap},
      {"undecided", &s.undecided},
  };
}

Settings section(ReplaySettings& s) {
  return {
      {"start_positions", &s.start_positions, 1, 1e9},
      {"min_window", &s.min_window, 1, 1e9},
      {"max_window", &s.max_window, 1, 2e9},
      {"window_growth", &s.window_growth, 0, 1},
      {"reuse", &s.reuse, 0.01, 1000},
      {"surprise", &s.surprise, 0, 1},
      {"td_lambda", &s.td_lambda, 0, 1},
      {"result_weight", &s.result_weight, 0, 1},
      {"teacher_network", &s.teacher_network},
      {"random_moves", &s.random_moves, 0, 100},
      {"held_out", &s.held_out, 0, 0.5},
      {"validation_positions", &s.validation_positions, 1, 1e7},
  };
}

Settings section(TrainingSettings& s) {
  return {
      {"threads", &s.threads, 0, 1024},
      {"batch", &s.batch, 2, 65'536},
      {"optimizer", &s.optimizer},
      {"learning_rate", &s.learning_rate, 1e-9, 10},
      {"fine_tune_rate", &s.fine_tune_rate, 1e-9, 10},
      {"min_rate", &s.min_rate, 0, 10},
      {"schedule", &s.schedule},
      {"warmup_steps", &s.warmup_steps, 0, 1e6},
      {"cooldown", &s.cooldown, 0, 1},
      {"weight_decay", &s.weight_decay, 0, 1},
      {"average_steps", &s.average_steps, 1, 1e6},
      {"value_weight", &s.value_weight, 0, 100},
      {"value_loss", &s.value_loss},
      {"huber_delta", &s.huber_delta, 0.001, 2},
      {"ownership_weight", &s.ownership_weight, 0, 100},
      {"score_weight", &s.score_weight, 0, 100},
      {"grow_steps", &s.grow_steps, 0, 2e9},
      {"stage_steps", &s.stage_steps, 0, 2e9},
      {"max_stage", &s.max_stage, 0, 6},
      {"publish_steps", &s.publish_steps, 1, 1e7},
      {"steps", &s.steps, 0, 2e9},
      {"epochs", &s.epochs, 0, 1e6},
      {"plateau_patience", &s.plateau_patience, 1, 1e6},
      {"stop_patience", &s.stop_patience, 0, 1e6},
      {"freeze_norm", &s.freeze_norm},
      {"rank_timeout", &s.rank_timeout, 1, 3600},
      {"watchdog", &s.watchdog, 1, 1e6},
  };
}

Settings section(GateSettings& s) {
  return {
      {"by", &s.by},
      {"visits", &s.visits, 0, 100'000},
      {"games", &s.games, 2, 1e6},
      {"elo", &s.elo, 1, 400},
      {"error", &s.error, 0.001, 0.4},
      {"share", &s.share, 0.001, 1},
      {"anchors", &s.anchors},
      {"anchor_games", &s.anchor_games, 2, 1e5},
      {"solved_positions", &s.solved_positions, 0, 1e4},
  };
}

Settings section(GatewaySettings& s) {
  return {{"visits", &s.visits, 0, 1e7},
          {"max_visits", &s.max_visits, 0, 1e7},
          {"max_seconds", &s.max_seconds, 0.001, 86'400},
          {"max_searches", &s.max_searches, 1, 4096},
          {"max_connection_seconds", &s.max_connection_seconds, 0.1, 86'400},
          {"threads", &s.threads, 0, 1024},
          {"max_connections", &s.max_connections, 1, 1e6},
          {"hosts", &s.hosts},
          {"max_games", &s.max_games, 0, 1e8},
          {"max_watchers", &s.max_watchers, 0, 1e6},
          {"games_per_minute", &s.games_per_minute, 1, 1e7},
          {"actions_per_second", &s.actions_per_second, 1, 1e4}};
}

Settings section(KeepSettings& s) {
  return {{"models", &s.models, 0, 1e9}, {"log_megabytes", &s.log_megabytes, 0, 1e9}};
}

std::string toml_value(bool value) { return value ? "true" : "false"; }
std::string toml_value(const std::string& value) {
  return '"' + replace_all(replace_all(value, "\\", "\\\\"), "\"", "\\\"") + '"';
}
std::string toml_value(std::vector<std::string> values) {
  for (std::string& value : values) value = toml_value(value);
  return '[' + join(values, ", ") + ']';
}
std::string toml_value(auto number) { return fmt::format("{}", number); }

std::string text_of(const auto* field) { return toml_value(*field); }
std::string text_of(const ChoiceField& field) { return toml_value(std::string(field.get())); }

}  // namespace

std::string Setting::text() const {
  return std::visit([](const auto& bound) { return text_of(bound); }, field);
}

std::vector<Setting> settings_of(NetworkSettings& network) { return section(network); }

std::vector<Setting> settings_of(Preset& preset) {
  Settings all = {
      {"name", &preset.name},           {"game", &preset.game},     {"seed", &preset.seed, 0, 2e9},
      {"precision", &preset.precision}, {"device", &preset.device},
  };
  const auto add = [&](const std::string& prefix, auto& fields) {
    for (Setting& setting : section(fields)) {
      setting.key.insert(0, prefix);
      all.push_back(std::move(setting));
    }
  };
  add("network.", preset.network);
  add("self_play.", preset.self_play);
  add("records.", preset.records);
  add("replay.", preset.replay);
  add("training.", preset.training);
  add("gate.", preset.gate);
  add("gateway.", preset.gateway);
  add("keep.", preset.keep);
  return all;
}

std::string to_toml(Preset preset) {
  std::string text;
  for (const Setting& setting : settings_of(preset))
    text += fmt::format("{} = {}\n", setting.key, setting.text());
  return text;
}

std::map<std::string, std::string> fixed_settings(Preset preset) {
  std::map<std::string, std::string> fixed;
  for (const Setting& setting : settings_of(preset)) {
    const std::string& key = setting.key;
    if (key == "game" || key == "replay.held_out" || key == "training.optimizer" ||
        key.starts_with("network.")) {
      fixed[key] = setting.text();
    }
  }
  return fixed;
}

}  // namespace ludus
