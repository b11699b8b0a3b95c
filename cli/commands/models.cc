#include <algorithm>

#include "cli/output.h"
#include "cli/runs/run_access.h"
#include "core/arena/gate.h"
#include "core/arena/model_rating.h"
#include "core/inference/calibration.h"
#include "core/util/error.h"
#include "core/util/hash.h"
#include "core/util/text.h"

namespace ludus::cli {
namespace {

constexpr std::size_t kShortId = 12;

// The models of a run, oldest first. Each is shown with its first promotion, or with its verdict if
// it was never promoted.
class ModelList {
 public:
  explicit ModelList(RunAccess& run) {
    const std::vector<v1::Verdict> verdicts = run.summary().verdicts;
    if (best_of(verdicts)) best_ = *best_of(verdicts);
    for (const v1::Verdict& verdict : verdicts) add(verdict);
    if (const std::optional<v1::Candidate> latest = run.latest()) {
      v1::Verdict unjudged;
      *unjudged.mutable_candidate() = *latest;
      add(unjudged);
    }
    std::erase_if(models_, [&](const auto& model) { return !run.has_model(model.candidate()); });
  }

  const std::vector<v1::Verdict>& models() const { return models_; }
  const v1::Verdict& best() const { return best_; }

  // By "latest", a step, or the start of an id.
  const v1::Verdict& named(const std::string& name) const {
    if (name == "latest" && !models_.empty()) return models_.back();
    const auto matches = [&](const v1::Verdict& model) {
      return name == std::to_string(model.candidate().step()) ||
             (name.size() >= kShortId && model.candidate().id().starts_with(name));
    };
    const auto count = std::ranges::count_if(models_, matches);
    if (count == 1) return *std::ranges::find_if(models_, matches);
    throw InputError("{} names {}; ludus models lists them", quote(name),
                     count == 0 ? "no model that is still kept" : "several models, so give an id");
  }

  const v1::Verdict& present() const {
    if (!best_.has_candidate()) throw InputError("the run has no best model yet");
    return named(best_.candidate().id());
  }

  const v1::Verdict& before_present() const {
    if (present().opponent().empty()) throw InputError("no model was the best before this one");
    return named(present().opponent());
  }

 private:
  void add(const v1::Verdict& verdict) {
    const auto [place, is_new] = places_.emplace(verdict.candidate().id(), models_.size());
    if (is_new) models_.push_back(verdict);
    v1::Verdict& known = models_[place->second];
    if (known.decision() != v1::DECISION_PROMOTED && verdict.decision() == v1::DECISION_PROMOTED)
      known = verdict;
  }

  std::map<std::string, std::size_t> places_;
  std::vector<v1::Verdict> models_;
  v1::Verdict best_;
};

class Models final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    arguments.optional(
        "words", words_,
        "[DIR] [list, promote, pin, unpin, rollback or offer] [MODEL]. To promote or "
        "pin, MODEL is latest, a step, or an id as listed. To offer, it is a file");
    run_.declare(arguments);
    arguments.json(json_);
  }

  void run() override {
    read_words();
    const std::unique_ptr<RunAccess> access = run_.open(catalog());
    if (action_ == "offer") {
      offer(*access);
      return;
    }
    if (action_ != "list" && !access->promote(change(ModelList(*access))))
      throw std::runtime_error("the run's models changed meanwhile, or are damaged; try again");
    const ModelList models(*access);
    json_ ? print_json({{"models", to_json(models)}}) : print(models);
  }

 private:
  // The folder may also come last.
  void read_words() {
    const std::vector<std::string> actions = {"list",  "promote",  "pin",
                                              "unpin", "rollback", "offer"};
    const auto names_run = [&](const std::string& word) {
      return std::ranges::count(actions, word) == 0 && RunFolder(word).holds_run();
    };
    if (run_.folder.empty() && run_.registry.redis.empty()) {
      const auto folder = std::ranges::find_if(words_, names_run);
      if (folder != words_.end()) {
        run_.folder = *folder;
        words_.erase(folder);
      }
    }
    if (words_.size() > 2) throw InputError("{} is one word too many", quote(words_[2]));
    if (!words_.empty()) action_ = words_[0];
    if (words_.size() > 1) model_ = words_[1];
    if (std::ranges::count(actions, action_) == 0)
      throw InputError("{} is no run folder, and none of the actions {}", quote(action_),
                       join(actions, ", "));
    const bool needs_model = action_ == "promote" || action_ == "offer";
    if (needs_model && model_.empty()) throw InputError("say which model to {}", action_);
    if (!needs_model && action_ != "pin" && !model_.empty())
      throw InputError("{} takes no model", action_);
  }

  // The model takes the run's present step, so that it has its place in the run's history.
  void offer(RunAccess& access) const {
    Model model = Model::load(model_, catalog().game(game_of(access.summary().identity)));
    model.step = access.latest().value_or(v1::Candidate()).step();
    if (!model.calibration && model.properties.precision == Precision::kInt8)
      model.calibration = calibrate(model, positions_for(model));
    const std::string bytes = model.serialize();
    v1::Candidate candidate;
    candidate.set_id(sha256_hex(bytes));
    candidate.set_step(model.step);
    candidate.set_offered(true);
    access.offer(candidate, bytes);
    json_ ? print_json({{"offered", candidate.id()}})
          : fmt::print("offered as {}; ludus status will show the verdict\n",
                       candidate.id().substr(0, kShortId));
  }

  v1::Verdict change(const ModelList& models) const {
    // Without a pin, the next candidate would pass the gate and undo a rollback.
    const bool pinned =
        action_ == "pin" || action_ == "rollback" || (action_ != "unpin" && models.best().pinned());
    const v1::Verdict* model = model_.empty() ? &models.present() : &models.named(model_);
    if (action_ == "rollback") model = &models.before_present();
    return verdict_by_hand(*model, models.best(), pinned, "ludus models " + action_);
  }

  static bool is_best(const v1::Verdict& model, const ModelList& models) {
    return model.candidate().id() == models.best().candidate().id();
  }

  static Json to_json(const ModelList& models) {
    Json list = Json::array();
    for (const v1::Verdict& model : models.models()) {
      list.push_back({{"id", model.candidate().id()},
                      {"step", model.candidate().step()},
                      {"decision", name_of(model.decision())},
                      {"elo", model.has_rating() ? Json(model.rating().elo()) : Json()},
                      {"elo_bound", json_of(elo_of(model.rating()).bound)},
                      {"best", is_best(model, models)},
                      {"pinned", is_best(model, models) && models.best().pinned()}});
    }
    return list;
  }

  static void print(const ModelList& models) {
    fmt::print("{:12}  {:>9}  {:>13}  verdict\n", "id", "step", "Elo");
    const char* mark = models.best().pinned() ? ", the best, pinned" : ", the best";
    for (const v1::Verdict& model : models.models()) {
      fmt::print("{:12}  {:9}  {:>13}  {}{}\n",
                 printable(model.candidate().id().substr(0, kShortId)), model.candidate().step(),
                 model.has_rating() ? to_text(elo_of(model.rating())) : "",
                 name_of(model.decision()), is_best(model, models) ? mark : "");
    }
  }

  std::string action_ = "list";
  std::string model_;
  std::vector<std::string> words_;
  RunArguments run_;
  bool json_ = false;
};

}  // namespace

CommandPtr models_command(const Catalog& catalog) { return std::make_unique<Models>(catalog); }

}  // namespace ludus::cli
