#include "core/players/alphabeta_player.h"

#include "core/inference/calibration.h"
#include "core/inference/nnue/network.h"
#include "core/search/alphabeta/deepening.h"
#include "core/search/mcts/network_evaluator.h"
#include "core/util/error.h"
#include "core/util/softmax.h"
#include "core/util/threads.h"

namespace ludus::alphabeta {
namespace {

constexpr Limits kUsualLimits{.time = Seconds(1)};

struct Settings {
  Limits limits;
  int threads;
  int megabytes;
  std::shared_ptr<const nnue::Network> nnue{};
  std::shared_ptr<NetworkEvaluator> guide{};
  bool network_leaves = false;
};

class NetworkGuide final : public NetworkAdvice {
 public:
  NetworkGuide(NetworkEvaluator& network, bool at_leaves)
      : evaluator_(network.connect()), at_leaves_(at_leaves) {}

  void set_root(const State& root) {
    root_ = &root;
    state_ = root.clone();
  }

  void order(std::span<const Move> path, MovePicker& moves) override {
    constexpr float kOrderOfCertainty = 200'000;
    ask(path);
    softmax(query_.logits);
    for (MovePicker::Entry& entry : moves) {
      const auto place = std::ranges::find(query_.moves, entry.move);
      if (entry.quiet && place != query_.moves.end())
        entry.order +=
            static_cast<int>(kOrderOfCertainty * query_.logits[place - query_.moves.begin()]);
    }
  }

  bool evaluates() const override { return at_leaves_; }

  int evaluate(std::span<const Move> path) override {
    ask(path);
    return score_of(query_.value);
  }

 private:
  void ask(std::span<const Move> path) {
    state_->assign(*root_);
    for (const Move move : path) state_->play(move);
    state_->legal_moves(query_.moves);
    if (!evaluator_->submit(*state_, query_)) evaluator_->collect();
  }

  std::unique_ptr<LeafEvaluator> evaluator_;
  bool at_leaves_;
  const State* root_ = nullptr;
  std::unique_ptr<State> state_;
  Evaluation query_;
};

class AlphaBetaPlayer final : public Player {
 public:
  AlphaBetaPlayer(Settings settings, WorkerFactory workers)
      : settings_(std::move(settings)),
        make_worker_(std::move(workers)),
        table_(settings_.megabytes),
        threads_(settings_.threads) {
    for (Thread& thread : threads_) {
      thread.worker = make_worker_();
      if (settings_.nnue)
        thread.nnue = std::make_unique<nnue::Accumulators>(settings_.nnue, kDeepestPly);
      if (settings_.guide)
        thread.guide = std::make_unique<NetworkGuide>(*settings_.guide, settings_.network_leaves);
    }
  }

  void new_game() override {
    table_.clear();
    for (Thread& thread : threads_) thread.worker = make_worker_();
  }

  Analysis think(const MoveRequest& question, const SearchObserver& observer) override {
    const Limits limits = settings_.limits.with(question.limits, kUsualLimits);
    table_.start_search();
    ThreadGroup helpers;
    for (int i = 1; i < settings_.threads; ++i) {
      helpers.spawn([&, i](const std::stop_token& stop) {
        search(i, *question.state, Limits::endless(), {[&] { return stop.stop_requested(); }});
      });
    }
    Analysis analysis = search(0, *question.state, limits, observer);
    helpers.stop();
    for (const Thread& helper : std::span(threads_).subspan(1))
      add_counts(helper.worker->counts(), analysis);
    return analysis;
  }

 private:
  struct Thread {
    std::unique_ptr<Worker> worker;
    std::unique_ptr<nnue::Accumulators> nnue;
    std::unique_ptr<NetworkGuide> guide;
  };

  Analysis search(int number, const State& root, const Limits& limits,
                  const SearchObserver& observer) {
    const auto& [worker, nnue, guide] = threads_[number];
    if (guide) guide->set_root(root);
    return deepen(*worker, {&root, &table_, guide.get(), nnue.get()}, limits, observer);
  }

  Settings settings_;
  WorkerFactory make_worker_;
  TranspositionTable table_;
  std::vector<Thread> threads_;
};

// Clearing a large table would take longer than a whole game of short searches.
int usual_megabytes(const Limits& limits) {
  const bool is_short = limits.depth.value_or(99) <= 6 || limits.visits.value_or(INT32_MAX) <= 5000;
  return is_short ? 1 : 64;
}

void use_model(PlayerSpec& spec, const Game& game, Settings& settings) {
  const std::string file = spec.take("model").value_or(spec.model ? "" : spec.argument);
  if (!file.empty()) spec.model = load_for_play(file, game, Precision::kAuto);
  if (!spec.model) return;
  if (spec.model->has_policy()) {
    settings.guide = make_evaluator(spec.model, {Precision::kAuto});
  } else {
    settings.nnue = nnue::Network::of(*spec.model);
  }
}

}  // namespace

PlayerFactory player_factory(PlayerSpec& spec, const Game& game, WorkerFactory workers) {
  const Limits limits = spec.take_limits();
  Settings settings{limits, spec.take_number("threads", 1, 1024).value_or(1),
                    spec.take_number("hash", 1, 65'536).value_or(usual_megabytes(limits))};
  use_model(spec, game, settings);
  const std::string leaves = spec.take("leaves").value_or("classical");
  settings.network_leaves = leaves == "network";
  if (settings.network_leaves ? !settings.guide : leaves != "classical")
    throw InputError("leaves must be classical, or network with a MODEL that is no NNUE");
  return [settings, workers = std::move(workers)](std::uint64_t /*seed*/) {
    return std::make_unique<AlphaBetaPlayer>(settings, workers);
  };
}

}  // namespace ludus::alphabeta
