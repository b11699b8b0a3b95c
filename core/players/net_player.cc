#include "core/players/net_player.h"

#include <cmath>

#include "core/search/mcts/runner.h"
#include "core/util/threads.h"

namespace ludus {

using namespace net_search;

NetPlayerSettings take_net_settings(PlayerSpec& spec, const SearchParameters& usual) {
  NetPlayerSettings settings{spec.take_limits(), usual};
  SearchParameters& search = settings.search;
  const auto take = [&](const char* key, float& field, double min, double max) {
    field = static_cast<float>(spec.take_real(key, min, max).value_or(field));
  };
  take("exploration", search.exploration, 0, 100);
  take("fpu_reduction", search.fpu_reduction, -2, 2);
  take("policy_temperature", search.policy_temperature, 0.1, 10);
  take("dirichlet_alpha", search.dirichlet_alpha, 0.001, 100);
  take("dirichlet_share", search.dirichlet_share, 0, 1);
  take("score_weight", search.score_weight, 0, 10);
  take("lcb_deviations", search.lcb_deviations, 0, 100);
  take("resign", settings.resign_value, 0, 1);
  search.transpositions = spec.take_flag("transpositions").value_or(usual.transpositions);
  search.root_owners = spec.take_flag("labels").value_or(false);
  search.leaves_at_once = spec.take_number("leaves_at_once", 1, 256).value_or(usual.leaves_at_once);
  GumbelParameters gumbel{spec.take_number("gumbel_moves", 0, 512).value_or(0)};
  take("gumbel_scale", gumbel.scale, 0, 100);
  if (gumbel.moves > 0) search.gumbel = gumbel;
  // Half is left for the copy that is made when the root moves. Indices have 32 bits.
  if (const auto megabytes = spec.take_number("hash", 1, 65'536))
    search.memory = std::min<std::size_t>(*megabytes, 32'768) << 19;
  // Noise that was added at one root would stay in the tree, and only a new root has owners.
  settings.keeps_tree = spec.take_flag("keep_tree").value_or(true) && !search.gumbel &&
                        search.dirichlet_share == 0 && !search.root_owners;
  return settings;
}

SearchParameters NetPlayer::parameters_for_one(const Limits& limits,
                                               const MoveRequest& request) const {
  SearchParameters wanted = request.tuning.applied_to(settings_.search);
  wanted.workers = wanted.gumbel ? 1 : static_cast<int>(evaluators_.size());
  return parameters_for(wanted, limits, *request.state);
}

Analysis NetPlayer::think(const MoveRequest& request, const SearchObserver& observer) {
  const Limits limits = settings_.limits.with(request.limits, kUsualLimits);
  const TimeBudget budget(limits);
  const int visits = visits_within(limits);
  if (observer.restricts() || visits == 0) kept_.reset();
  Mcts search = continue_search(kept_, request, parameters_for_one(limits, request), rng_());
  search.restrict_to(observer.only, observer.bans);
  Stopwatch since_report;
  run_on_threads(search, evaluators_, std::max(0, visits - search.root_visits()), [&] {
    if (!search.has_root()) return false;
    if (observer.progress && since_report.elapsed() > kReportInterval) {
      since_report.restart();
      observer.progress(with_lines(search));
    }
    // Time that is saved on a clock can be spent later. A fixed time for the move cannot, but it
    // can grow the tree that the next move starts from.
    const double more = limits.time ? INFINITY : budget.allowance(1) / budget.elapsed() - 1;
    return observer.is_cancelled() || budget.enough(search.is_unclear()) ||
           (request.move_only && search.is_settled(more));
  });
  Analysis analysis = with_lines(search);
  if (settings_.keeps_tree && request.line) kept_.emplace(*request.line, std::move(search));
  return analysis;
}

std::vector<Analysis> NetPlayer::decide(std::span<const MoveRequest> requests,
                                        const Cancelled& cancelled) {
  if (requests.empty()) return {};
  const Limits limits = settings_.limits.with(requests.front().limits, kUsualLimits);
  // A limit on time is for each move, so positions cannot share it. Fewer positions than threads
  // would leave threads idle.
  if (limits.timed() || requests.size() < evaluators_.size())
    return Player::decide(requests, cancelled);
  // The trees of one batch share the memory, so deep searches go in smaller batches.
  constexpr std::size_t kMostBytesPerVisit = 4096;
  const std::size_t most =
      std::max(evaluators_.size(),
               settings_.search.memory / kMostBytesPerVisit / (visits_within(limits) + 1U));
  std::vector<Analysis> answers;
  for (; !requests.empty(); requests = requests.subspan(std::min(most, requests.size()))) {
    for (Mcts& finished :
         search_together(requests.first(std::min(most, requests.size())), limits, cancelled))
      answers.push_back(finished.analysis());
  }
  return answers;
}

std::vector<Mcts> NetPlayer::search_together(std::span<const MoveRequest> requests,
                                             const Limits& limits, const Cancelled& cancelled) {
  const SearchParameters& wanted = settings_.search;
  std::vector<Mcts> searches;
  searches.reserve(requests.size());
  for (const MoveRequest& request : requests)
    searches.emplace_back(*request.state, parameters_for(wanted, limits, *request.state), rng_());
  in_parallel(static_cast<int>(evaluators_.size()), [&](int thread) {
    const auto start_of = [&](int each) {
      return searches.begin() + each * searches.size() / evaluators_.size();
    };
    run_searches({start_of(thread), start_of(thread + 1)}, *evaluators_[thread],
                 visits_within(limits), cancelled);
  });
  return searches;
}

std::optional<std::vector<int>> NetPlayer::dead_cells(const Line& game) {
  const auto state = state_after(game, game_);
  if (!ownership() || is_played_out(*state)) return std::nullopt;
  return territory_of(*state)->dead_cells(final_owners(*state, ownership()));
}

// The first batch of each size is slow, so a short search runs a few.
void NetPlayer::new_game() {
  kept_.reset();
  const int leaves = settings_.search.leaves_at_once == 1 ? 1 : 16;
  const int workers = static_cast<int>(evaluators_.size());
  Mcts search(*game_.start(""), {.leaves_at_once = leaves, .workers = workers}, 0);
  run_on_threads(search, evaluators_, 3 * leaves);
}

}  // namespace ludus
