#include "core/search/alphabeta/deepening.h"

namespace ludus::alphabeta {
namespace {

constexpr int kFirstWindow = 20;
constexpr int kFirstAspiringDepth = 5;

struct RootMove {
  Move move;
  // From endgame tables. Search only chooses among moves with the same table score.
  std::optional<int> known{};
  int score = 0;
  MoveList line{};
  std::uint64_t nodes = 0;
};

class Deepening {
 public:
  Deepening(Worker& worker, Worker::Job job, const Limits& limits, const SearchObserver& observer)
      : worker_(worker), root_(*job.root), limits_(limits), observer_(observer), budget_(limits) {
    if (limits.visits) job.node_limit = *limits.visits;
    job.should_stop = [this, node_limit = job.node_limit](std::uint64_t nodes) {
      return depth_ > 1 && (nodes >= node_limit || budget_.exhausted() || observer_.is_cancelled());
    };
    MoveList moves = worker.start(std::move(job));
    observer.narrow(moves);
    const KnownScores known = worker.known_scores();
    for (const Move move : moves)
      moves_.push_back({move, known.empty() ? std::nullopt : std::optional(known.at(move))});
    std::ranges::stable_sort(moves_, std::greater(), &RootMove::known);
    lines_ = std::min<std::size_t>(observer.lines, moves_.size());
  }

  Analysis run() {
    for (int steady_depths = 0; depth_ < limits_.depth.value_or(kDeepestPly - 20);) {
      const RootMove before = moves_[0];
      ++depth_;
      if (!search_lines()) break;
      finished_depth_ = depth_;
      if (observer_.progress) observer_.progress(analysis());
      steady_depths = moves_[0].move == before.move ? steady_depths + 1 : 0;
      const bool shaken = steady_depths < 2 || moves_[0].score < before.score - 20;
      const double on_others = 1 - 1.0 * moves_[0].nodes / worker_.counts().nodes;
      if (budget_.enough(on_others + (shaken ? 0.4 : 0)) ||
          (limits_.clock && equals_from(0).size() == 1) || is_settled())
        break;
    }
    return analysis();
  }

 private:
  // Whether every line ends in a forced result that a deeper search would not change.
  bool is_settled() const {
    return std::ranges::all_of(std::span(moves_).first(lines_), [&](const RootMove& each) {
      return depth_ > 2 * (kWin - std::abs(each.score)) + 4;
    });
  }

  std::span<RootMove> equals_from(std::size_t first) {
    const std::span rest = std::span(moves_).subspan(first);
    return rest.first(std::ranges::count(rest, rest[0].known, &RootMove::known));
  }

  // A mate that search has found says more than the tables do.
  static int shown_score(const RootMove& each) {
    const bool mates = each.known && is_decided(each.score) && each.score * (*each.known / 100) > 0;
    return mates ? each.score : each.known.value_or(each.score);
  }

  // These return false, or nothing, once stopped.
  bool search_lines() {
    for (std::size_t first = 0; first < lines_; ++first) {
      if (!aspire(equals_from(first))) return false;
    }
    std::ranges::stable_sort(
        std::span(moves_).first(lines_), std::greater(),
        [](const RootMove& each) { return std::pair(each.known, each.score); });
    return true;
  }

  bool aspire(std::span<RootMove> moves) {
    int margin = depth_ >= kFirstAspiringDepth ? kFirstWindow : 2 * kInfinite;
    int alpha = std::max(moves[0].score - margin, -kInfinite);
    int beta = std::min(moves[0].score + margin, kInfinite);
    // After a fail high, the re-search is shallower.
    for (int less = 0;; margin *= 2) {
      const std::optional<int> best = search_window(moves, depth_ - less, alpha, beta);
      if (!best || (*best > alpha && *best < beta)) return best.has_value();
      if (*best <= alpha) alpha = std::max(*best - margin, -kInfinite);
      less = *best >= beta && limits_.clock ? std::min(less + 1, 3) : 0;
      if (*best >= beta) beta = std::min(*best + margin, kInfinite);
    }
  }

  // A move that proves better goes to the front at once, so that it counts if time runs out.
  std::optional<int> search_window(std::span<RootMove> moves, int depth, int alpha, int beta) {
    int best = -kInfinite;
    for (auto each = moves.begin(); each != moves.end() && alpha < beta; ++each) {
      MoveList line;
      const std::uint64_t nodes = worker_.counts().nodes;
      const std::optional<int> score = worker_.search_move(
          each->move, static_cast<int>(each - moves.begin()), depth, alpha, beta, line);
      each->nodes += worker_.counts().nodes - nodes;
      if (!score) return std::nullopt;
      best = std::max(best, *score);
      if (*score <= alpha) continue;
      alpha = each->score = *score;
      each->line = std::move(line);
      std::rotate(moves.begin(), each, each + 1);
    }
    return best;
  }

  Analysis::Candidate describe(const RootMove& each) const {
    const int score = shown_score(each);
    Analysis::Candidate candidate{.move = each.move, .value = value_of(score), .score = score};
    if (is_decided(score)) candidate.plies_to_end = kWin - std::abs(score);
    const auto state = root_.clone();
    state->play(each.move);
    for (auto move = each.line.begin(); move != each.line.end() && !state->outcome();
         state->play(*move++))
      candidate.line.push_back(*move);
    return candidate;
  }

  Analysis analysis() const {
    Analysis result{.value = value_of(shown_score(moves_[0])),
                    .proven = is_decided(moves_[0].score) || moves_[0].known,
                    .depth = finished_depth_};
    for (const RootMove& each : std::span(moves_).first(lines_))
      result.candidates.push_back(describe(each));
    add_counts(worker_.counts(), result);
    return result;
  }

  Worker& worker_;
  const State& root_;
  const Limits& limits_;
  const SearchObserver& observer_;
  TimeBudget budget_;
  std::vector<RootMove> moves_;
  std::size_t lines_;
  int depth_ = 0;
  int finished_depth_ = 0;
};

}  // namespace

Analysis deepen(Worker& worker, Worker::Job job, const Limits& limits,
                const SearchObserver& observer) {
  return Deepening(worker, std::move(job), limits, observer).run();
}

void add_counts(const Worker::Counts& counts, Analysis& analysis) {
  analysis.nodes += counts.nodes;
  analysis.quiescence_nodes += counts.quiescence_nodes;
  analysis.table_hits += counts.table_hits;
}

}  // namespace ludus::alphabeta
