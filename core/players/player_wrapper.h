#pragma once

#include "core/players/player.h"

namespace ludus {

// A player that changes some of another's moves, and leaves all else to it.
class PlayerWrapper : public Player {
 public:
  bool batches() const override { return player_->batches(); }
  void new_game() override { player_->new_game(); }
  const OwnershipPredictor* ownership() const override { return player_->ownership(); }
  std::optional<std::vector<int>> dead_cells(const Line& game) override {
    return player_->dead_cells(game);
  }

 protected:
  explicit PlayerWrapper(std::unique_ptr<Player> player) : player_(std::move(player)) {}

  Player& inner() const { return *player_; }

 private:
  std::unique_ptr<Player> player_;
};

}  // namespace ludus
