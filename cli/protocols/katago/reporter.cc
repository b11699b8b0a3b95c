#include "cli/protocols/katago/reporter.h"

#include <cmath>
#include <numeric>

#include "core/players/player.h"
#include "core/util/hash.h"

namespace ludus::cli::katago {
namespace {

// What KataGo reports where its network has no such output.
constexpr int kUnavailable = -1;

double rounded(double number) { return std::round(number * 1e6) / 1e6; }

Side viewer_of(Viewpoint viewpoint, Side to_move) {
  if (viewpoint == Viewpoint::kSideToMove) return to_move;
  return viewpoint == Viewpoint::kBlack ? Side::kFirst : Side::kSecond;
}

// Of the stones, the side to move and the empty points that it may not play on, in each of the
// eight symmetries.
std::array<std::uint64_t, 8> hashes_of(const State& state, const Grid& grid) {
  std::vector<std::uint64_t> contents(grid.cells());
  MoveList moves;
  state.legal_moves(moves);
  for (const Move move : moves) {
    if (const std::optional<int> cell = state.cells_of(move).to) contents[*cell] = 1;
  }
  std::array<std::uint64_t, 8> hashes{};
  hashes.fill(index_of(state.to_move()));
  for (int cell = 0; cell < grid.cells(); ++cell) {
    const std::optional<Piece> piece = state.piece_at(cell);
    const std::uint64_t content = piece ? 2 + index_of(piece->side) : contents[cell];
    for (int each = 0; each < std::ssize(hashes); ++each)
      hashes[each] += combine(grid.transform(cell, static_cast<Symmetry>(each)), mix(content));
  }
  return hashes;
}

std::string hash_text(std::uint64_t hash) { return fmt::format("{:016X}{:016X}", mix(hash), hash); }

}  // namespace

float score_stdev(const std::vector<float>& owners) {
  float variance = 0;
  for (const float owner : owners) variance += std::max(0.0F, 1 - owner * owner);
  return std::sqrt(variance);
}

Reporter::Reporter(const Game& game, const State& state, const Contents& contents,
                   const OwnershipPredictor* predictor)
    : game_(game),
      state_(state),
      contents_(contents),
      predictor_(predictor),
      viewer_(viewer_of(contents.viewpoint, state.to_move())),
      sign_(viewer_ == state.to_move() ? 1 : -1) {}

Json Reporter::report(const Analysis& found, Seconds time_for_leads) {
  const Stopwatch clock;
  if (contents_.scores) find_owners(found);
  Json moves = Json::array();
  for (const Analysis::Candidate& candidate : found.candidates) {
    if (moves.size() == contents_.most_moves) break;
    if (candidate.visits == 0 && moves.size() >= contents_.fewest_moves) continue;
    moves.push_back(move_info(candidate, lead_after(candidate, clock.elapsed() < time_for_leads),
                              moves.size()));
  }
  Json answer = {{"moveInfos", std::move(moves)}, {"rootInfo", root_info(found)}};
  if (contents_.ownership) answer["ownership"] = ownership(owners_.position);
  if (contents_.ownership_stdev) {
    std::vector<std::vector<float>> samples;
    samples.reserve(owners_.after.size());
    for (const auto& [move, owners] : owners_.after) samples.push_back(owners);
    answer["ownershipStdev"] = ownership_stdev(samples);
  }
  if (contents_.policy) answer["policy"] = policy(found);
  return answer;
}

// Following the lines costs evaluations, and the spread of the score needs only the position's own.
void Reporter::find_owners(const Analysis& found) {
  const bool follows_lines =
      predictor_ && (contents_.ownership || contents_.ownership_stdev ||
                     contents_.moves_ownership || contents_.moves_ownership_stdev || !found.lead());
  if (follows_lines || owners_.position.empty())
    owners_ = searched_ownership(state_, follows_lines ? found : Analysis(), predictor_);
}

float Reporter::lead_in(const std::vector<float>& owners) const {
  if (owners.empty()) return 0;
  return sign_of(state_.to_move()) * (std::accumulate(owners.begin(), owners.end(), 0.0F) -
                                      territory_of(state_)->area_offset());
}

float Reporter::lead_after(const Analysis::Candidate& candidate, bool has_time) {
  constexpr std::size_t kCellsPlayedOut = 24'000;
  if (candidate.lead) return *candidate.lead;
  if (!leads_.contains(candidate.move) && has_time && !owners_.position.empty()) {
    const auto next = state_.clone();
    next->play(candidate.move);
    const auto playouts = static_cast<int>(kCellsPlayedOut / owners_.position.size());
    leads_[candidate.move] = lead_in(territory_of(*next)->likely_owners(playouts, 0));
  }
  return leads_.contains(candidate.move) ? leads_[candidate.move] : lead_in(owners_.position);
}

std::vector<float> Reporter::owners_after(Move move) const {
  if (owners_.after.contains(move)) return owners_.after.at(move);
  if (!predictor_) return owners_.position;
  const auto next = state_.clone();
  next->play(move);
  return predictor_->predict(*next);
}

// The value and the lead are for the side to move.
Json Reporter::judgement(float value, float lead) const {
  return {{"utility", rounded(sign_ * value)},
          {"winrate", rounded((1 + sign_ * value) / 2)},
          {"scoreStdev", rounded(score_stdev(owners_.position))},
          {"scoreLead", rounded(sign_ * lead)},
          {"scoreSelfplay", rounded(sign_ * lead)}};
}

Json Reporter::move_info(const Analysis::Candidate& candidate, float lead,
                         std::size_t order) const {
  const float lower_bound =
      std::max(-1.0F, candidate.value - 2 / std::sqrt(candidate.visits + 1.0F));
  const auto weight = static_cast<double>(candidate.visits);
  Json info = judgement(candidate.value, lead);
  info.update({{"move", state_.name_of(candidate.move)},
               {"visits", candidate.visits},
               {"edgeVisits", candidate.visits},
               {"scoreMean", rounded(sign_ * lead)},
               {"prior", rounded(candidate.prior)},
               {"lcb", rounded((1 + sign_ * lower_bound) / 2)},
               {"utilityLcb", rounded(sign_ * lower_bound)},
               {"weight", weight},
               {"edgeWeight", weight},
               {"playSelectionValue", weight},
               {"order", order}});
  add_line(candidate, info);
  if (!contents_.moves_ownership && !contents_.moves_ownership_stdev) return info;
  const std::vector<float> owners = owners_after(candidate.move);
  if (contents_.moves_ownership) info["ownership"] = ownership(owners);
  if (contents_.moves_ownership_stdev) info["ownershipStdev"] = ownership_stdev({owners});
  return info;
}

void Reporter::add_line(const Analysis::Candidate& candidate, Json& info) const {
  std::vector<std::string> names = name_line(state_, candidate);
  names.resize(std::min<std::size_t>(names.size(), contents_.longest_line + 1));
  std::vector<std::uint32_t> visits = candidate.line_visits;
  visits.insert(visits.begin(), candidate.visits);
  visits.resize(names.size());
  info["pv"] = names;
  if (contents_.pv_visits) info["pvVisits"] = visits;
  if (contents_.pv_edge_visits) info["pvEdgeVisits"] = visits;
}

Json Reporter::root_info(const Analysis& found) const {
  const float lead = found.lead().value_or(lead_in(owners_.position));
  const Analysis::Estimate raw = found.unsearched.value_or(Analysis::Estimate{found.value, lead});
  const Json unsearched = judgement(raw.value, raw.lead.value_or(lead));
  Json info = judgement(found.value, lead);
  info.update({{"visits", found.nodes},
               {"weight", static_cast<double>(found.nodes)},
               {"currentPlayer", state_.to_move() == Side::kFirst ? "B" : "W"},
               {"rawWinrate", unsearched["winrate"]},
               {"rawLead", unsearched["scoreLead"]},
               {"rawScoreSelfplay", unsearched["scoreLead"]},
               {"rawScoreSelfplayStdev", unsearched["scoreStdev"]},
               {"rawNoResultProb", 0.0},
               {"rawStWrError", kUnavailable},
               {"rawStScoreError", kUnavailable},
               {"rawVarTimeLeft", kUnavailable}});
  if (!territory_of(state_)) return info;
  const auto hashes = hashes_of(state_, game_.traits().grid);
  info.update(
      {{"thisHash", hash_text(hashes[0])}, {"symHash", hash_text(std::ranges::min(hashes))}});
  return info;
}

Json Reporter::ownership(const std::vector<float>& owners) const {
  Json cells = Json::array();
  for (const float owner : owners) cells.push_back(rounded(sign_of(viewer_) * owner));
  return cells;
}

// How far the ends of the lines lie from the search's mean.
Json Reporter::ownership_stdev(const std::vector<std::vector<float>>& samples) const {
  Json cells = Json::array();
  for (std::size_t cell = 0; cell < owners_.position.size(); ++cell) {
    float squares = 0;
    for (const std::vector<float>& sample : samples) {
      const float gap = sample[cell] - owners_.position[cell];
      squares += gap * gap;
    }
    cells.push_back(rounded(std::min(1.0F, std::sqrt(squares / (samples.size() + 1)))));
  }
  return cells;
}

// A move's number is its place in the list, and an illegal move has -1.
Json Reporter::policy(const Analysis& found) const {
  std::vector<double> shares(game_.traits().most_legal_moves, -1);
  MoveList legal;
  state_.legal_moves(legal);
  for (const Move move : legal) shares[number_of(move)] = 0;
  for (const Analysis::Candidate& candidate : found.candidates)
    shares[number_of(candidate.move)] = candidate.prior;
  return shares;
}

}  // namespace ludus::cli::katago
