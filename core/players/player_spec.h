#pragma once

#include <map>

#include "core/game/game.h"
#include "core/players/player.h"

namespace ludus {

struct Model;

// A player's description, "KIND[:ARGUMENT][,key=value…]", in parts. Whoever makes the player takes
// the keys that it knows, and any left over is a mistake. Throws InputError.
class PlayerSpec {
 public:
  using Keys = std::map<std::string, std::string>;

  // `hints` stand in for keys that are not given, and need not be taken.
  explicit PlayerSpec(std::string_view text, Keys hints = {});

  std::optional<std::string> take(const std::string& key);
  std::optional<int> take_number(const std::string& key, int min, int max);
  std::optional<double> take_real(const std::string& key, double min, double max);
  std::optional<bool> take_flag(const std::string& key);
  // Takes every key with this prefix, and removes the prefix.
  Keys take_all(const std::string& prefix);
  // visits, depth and movetime.
  Limits take_limits();

  // Replaces the kind and the argument with those of `text`. Keys that are already set overrule its
  // keys.
  void stand_for(std::string_view text);
  // Keys that are already set overrule these.
  void add_keys(Keys keys) { keys_.merge(keys); }

  void expect_no_argument() const;
  void expect_no_more() const;

  std::string kind;
  std::string argument;
  std::shared_ptr<const Model> model{};  // Takes the argument's place, if it is already loaded.

 private:
  Keys keys_;
  Keys hints_;
  std::vector<std::string> asked_;
};

// Loads what the description names. Throws InputError.
PlayerFactory parse_player(std::string_view text, const Game& game, PlayerSpec::Keys hints = {});

// What "net:FILE" gives for a file of that model. For an NNUE it is alpha-beta, and an untrained
// one stands for the classical evaluation.
PlayerFactory player_of(std::shared_ptr<const Model> model, PlayerSpec::Keys hints);

}  // namespace ludus
