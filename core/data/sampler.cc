#include "core/data/sampler.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>

namespace ludus {

// A Feistel network permutes the next power of four, and is applied until it lands in range.
std::uint64_t shuffled(std::uint64_t index, std::uint64_t size, std::uint64_t seed) {
  const int half = static_cast<int>(std::bit_width(size) + 1) / 2;
  const std::uint64_t mask = (std::uint64_t{1} << half) - 1;
  do {
    for (std::uint64_t round = 0; round < 4; ++round) {
      const std::uint64_t low = index & mask;
      index = low << half | ((index >> half) ^ (combine(combine(seed, round), low) & mask));
    }
  } while (index >= size);
  return index;
}

Sampler::Sampler(const ReplayBuffer& replay_buffer, Settings settings, v1::Progress& progress)
    : replay_buffer_(replay_buffer),
      settings_(std::move(settings)),
      progress_(progress),
      rng_(combine(settings_.seed, progress.step())) {
  // Samples that were drawn under a higher reuse, or from games since lost, must not stall training
  // now.
  const auto allowed =
      static_cast<std::uint64_t>(settings_.replay.reuse * replay_buffer.range(Pool::kSelfPlay).end);
  progress.set_self_play_samples(std::min(progress.self_play_samples(), allowed));
}

Sampler::Shares Sampler::shares() const {
  const int positions = settings_.stages.at(progress_.step()).batch;
  const double samples = settings_.records_share * positions / settings_.positions_per_sample;
  const int records = settings_.positions_per_sample * static_cast<int>(std::lround(samples));
  return {records, positions - records};
}

std::uint64_t Sampler::window() const {
  const ReplaySettings& replay = settings_.replay;
  const ReplayBuffer::Range range = replay_buffer_.range(Pool::kSelfPlay);
  const double grown =
      replay.min_window *
      std::pow(static_cast<double>(range.end) / replay.min_window, replay.window_growth);
  return std::min<std::uint64_t>(range.size(),
                                 std::clamp<double>(grown, replay.min_window, replay.max_window));
}

std::optional<std::string> Sampler::shortage() const {
  const int from_self_play = shares().self_play;
  if (from_self_play == 0) return std::nullopt;
  const std::uint64_t have = replay_buffer_.range(Pool::kSelfPlay).end;
  const double for_reuse =
      std::ceil((progress_.self_play_samples() + from_self_play) / settings_.replay.reuse);
  const auto need = std::max<std::uint64_t>(settings_.replay.start_positions, for_reuse);
  if (have >= need) return std::nullopt;
  return fmt::format("waiting for self-play: {} positions of {}", have, need);
}

double Sampler::backlog() const {
  const double earned = settings_.replay.reuse * replay_buffer_.range(Pool::kSelfPlay).end;
  return (earned - progress_.self_play_samples()) / std::max(1, shares().self_play);
}

std::vector<Sampler::Pick> Sampler::next_batch() {
  const auto [from_records, from_self_play] = shares();
  std::vector<Pick> picks;
  picks.reserve(from_records + from_self_play);
  const std::uint64_t recent = window();
  const std::uint64_t end = replay_buffer_.range(Pool::kSelfPlay).end;
  for (int i = 0; i < from_self_play; i += settings_.positions_per_sample)
    picks.push_back({Pool::kSelfPlay, end - 1 - rng_.below(recent)});
  for (int i = 0; i < from_records; i += settings_.positions_per_sample)
    picks.push_back(next_record());
  // Positions that left the window unused must not allow extra passes over those still in it.
  const auto forfeited = static_cast<std::uint64_t>(settings_.replay.reuse * (end - recent));
  progress_.set_self_play_samples(std::max(progress_.self_play_samples(), forfeited) +
                                  from_self_play);
  return picks;
}

// An epoch is over only when it has also gone through the games that arrived during it.
void Sampler::end_part(std::uint64_t available) {
  const bool has_more = available > progress_.epoch_positions();
  progress_.set_epoch_part(has_more ? progress_.epoch_positions() : 0);
  progress_.set_epoch_offset(progress_.epoch_part());
  if (has_more) {
    progress_.set_epoch_positions(available);
  } else {
    progress_.set_epoch(progress_.epoch() + 1);
  }
}

Sampler::Pick Sampler::next_record() {
  const std::uint64_t available = replay_buffer_.range(Pool::kRecords).end;
  if (progress_.epoch_offset() == 0) progress_.set_epoch_positions(available);
  const std::uint64_t part = progress_.epoch_part();
  const std::uint64_t position =
      part + shuffled(progress_.epoch_offset() - part, progress_.epoch_positions() - part,
                      combine(settings_.seed, progress_.epoch()) ^ progress_.order_seed());
  progress_.set_epoch_offset(progress_.epoch_offset() + settings_.positions_per_sample);
  if (progress_.epoch_offset() >= progress_.epoch_positions()) end_part(available);
  return {Pool::kRecords, position % available};
}

}  // namespace ludus
