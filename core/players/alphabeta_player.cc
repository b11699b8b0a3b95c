#include "core/players/alphabeta_player.h"

#include "core/inference/calibration.h"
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
  SharedModel model{};
  bool network_leaves = false;
};

class NetworkGuide final : public NetworkAdvice {
 public:
  NetworkGuide(const SharedModel& model, bool at_leaves)
      : evaluator_(make_evaluator(model, {Precision::kAuto})), at_leaves_(at_leaves) {}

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
    if (!evaluator_->submit(*state_, query_)) evaluator_->flush();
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
        table_(settings_.megabytes) {
    for (int i = 0; i < settings_.threads; ++i) {
      workers_.push_back(make_worker_());
      guides_.push_back(settings_.model ? std::make_unique<NetworkGuide>(settings_.model,
                                                                         settings_.network_leaves)
                                        : nullptr);
    }
  }

  void new_game() override {
    table_.clear();
    for (auto& worker : workers_) worker = make_worker_();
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
    for (const auto& helper : std::span(workers_).subspan(1))
      add_counts(helper->counts(), analysis);
    return analysis;
  }

 private:
  Analysis search(int thread, const State& root, const Limits& limits,
                  const SearchObserver& observer) {
    if (guides_[thread]) guides_[thread]->set_root(root);
    return deepen(*workers_[thread], {&root, &table_, guides_[thread].get()}, limits, observer);
  }

  Settings settings_;
  WorkerFactory make_worker_;
  TranspositionTable table_;
  std::vector<std::unique_ptr<Worker>> workers_;
  std::vector<std::unique_ptr<NetworkGuide>> guides_;
};

}  // namespace

PlayerFactory player_factory(PlayerSpec& spec, const Game& game, WorkerFactory workers) {
  const Limits limits = spec.take_limits();
  // Clearing a large table would take longer than a whole shallow game.
  const int megabytes = limits.depth && *limits.depth <= 6 ? 1 : 64;
  Settings settings{limits, spec.take_number("threads", 1, 1024).value_or(1),
                    spec.take_number("hash", 1, 65'536).value_or(megabytes)};
  if (!spec.argument.empty()) settings.model = load_for_play(spec.argument, game, Precision::kAuto);
  const std::string leaves = spec.take("leaves").value_or("classical");
  settings.network_leaves = leaves == "network";
  if (settings.network_leaves ? !settings.model : leaves != "classical")
    throw InputError("leaves must be classical, or network with alphabeta:MODEL");
  return [settings, workers = std::move(workers)](std::uint64_t /*seed*/) {
    return std::make_unique<AlphaBetaPlayer>(settings, workers);
  };
}

}  // namespace ludus::alphabeta
