#include "cli/protocols/analysis/report.h"

#include <cmath>
#include <numeric>

#include "core/players/ending.h"
#include "core/players/player.h"

namespace ludus::cli::analysis {
namespace {

double rounded(double number) { return std::round(number * 1e6) / 1e6; }

Side viewer_of(Viewpoint viewpoint, Side to_move) {
  if (viewpoint == Viewpoint::kSideToMove) return to_move;
  return viewpoint == Viewpoint::kBlack ? Side::kFirst : Side::kSecond;
}

class Writer {
 public:
  Writer(const Query& query, const State& state, const Analysis& found,
         const OwnershipPredictor* predictor)
      : query_(query), state_(state), found_(found) {
    if (query.with_ownership || query.with_moves_ownership || !found.lead())
      owners_ = searched_ownership(state, found, predictor);
  }

  Json run() const {
    Json moves = Json::array();
    for (const Analysis::Candidate& candidate : found_.candidates) {
      if (candidate.visits > 0) moves.push_back(move_info(candidate, moves.size()));
    }
    Json root = judgement(found_.value, found_.lead());
    root["visits"] = found_.nodes;
    root["currentPlayer"] = state_.to_move() == Side::kFirst ? "B" : "W";
    Json answer = {{"moveInfos", std::move(moves)}, {"rootInfo", std::move(root)}};
    if (query_.with_ownership) answer["ownership"] = ownership(owners_.position);
    if (query_.with_policy) answer["policy"] = policy();
    return answer;
  }

 private:
  // The value and the lead are for the side to move.
  Json judgement(float value, std::optional<float> lead) const {
    const float area = std::accumulate(owners_.position.begin(), owners_.position.end(), 0.0F);
    const double points =
        lead ? sign_ * *lead : sign_of(viewer_) * (area - territory_of(state_)->area_offset());
    return {{"winrate", rounded((1 + sign_ * value) / 2)},
            {"utility", rounded(sign_ * value)},
            {"scoreLead", rounded(points)},
            {"scoreMean", rounded(points)},
            {"scoreSelfplay", rounded(points)}};
  }

  Json move_info(const Analysis::Candidate& candidate, std::size_t order) const {
    const float lower_bound =
        std::max(-1.0F, candidate.value - 2 / std::sqrt(candidate.visits + 1.0F));
    std::vector<std::string> line = name_line(state_, candidate);
    line.resize(std::min<std::size_t>(line.size(), query_.longest_line));
    Json info = judgement(candidate.value, candidate.lead);
    info.update({{"move", state_.name_of(candidate.move)},
                 {"visits", candidate.visits},
                 {"edgeVisits", candidate.visits},
                 {"prior", rounded(candidate.prior)},
                 {"lcb", rounded((1 + sign_ * lower_bound) / 2)},
                 {"order", order},
                 {"pv", line}});
    const auto owners = owners_.after.find(candidate.move);
    if (query_.with_moves_ownership && owners != owners_.after.end())
      info["ownership"] = ownership(owners->second);
    return info;
  }

  Json ownership(const std::vector<float>& owners) const {
    Json cells = Json::array();
    for (const float owner : owners) cells.push_back(rounded(sign_of(viewer_) * owner));
    return cells;
  }

  // A move's number is its place in the list, and an illegal move has -1.
  Json policy() const {
    std::vector<double> shares(query_.game->traits().most_legal_moves, -1);
    MoveList legal;
    state_.legal_moves(legal);
    for (const Move move : legal) shares[number_of(move)] = 0;
    for (const Analysis::Candidate& candidate : found_.candidates)
      shares[number_of(candidate.move)] = candidate.prior;
    return shares;
  }

  const Query& query_;
  const State& state_;
  const Analysis& found_;
  Side viewer_ = viewer_of(query_.viewpoint, state_.to_move());
  float sign_ = viewer_ == state_.to_move() ? 1 : -1;
  SearchedOwnership owners_;
};

}  // namespace

Json report(const Query& query, const State& state, const Analysis& found,
            const OwnershipPredictor* predictor) {
  return Writer(query, state, found, predictor).run();
}

}  // namespace ludus::cli::analysis
