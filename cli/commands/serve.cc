#include <ranges>

#include "cli/arguments/gateway.h"
#include "cli/arguments/registry.h"
#include "cli/arguments/shipped_player.h"
#include "cli/output.h"
#include "cli/supervisor/games_redis.h"
#include "core/config/preset_reader.h"
#include "core/inference/calibration.h"
#include "core/train/choose_device.h"
#include "core/util/error.h"
#include "core/util/hash.h"
#include "core/util/log.h"
#include "core/util/text.h"
#include "core/util/threads.h"
#include "gateway/transport/http_server.h"

namespace ludus::cli {
namespace {

// Every run folder has the same file names, so such a model is named after its folder too.
std::string name_of_model(const Path& given) {
  const Path path = weakly_canonical(absolute(given));
  if (is_directory(path)) return path.filename();
  const bool in_run = path.stem() == "best" || path.stem() == "latest";
  return in_run ? path.parent_path().filename().string() + '-' + path.stem().string()
                : path.stem().string();
}

class Serve final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    arguments.optional("models", files_,
                       "Model files or run folders; otherwise the models that ship");
    addresses_.declare(arguments);
    arguments.optional("--data", data_,
                       "The folder for people's games; otherwise ~/.local/share/ludus");
    addresses_.declare_store(arguments);
    arguments.repeated("--set", overrides_,
                       "Override a gateway setting, device or precision: KEY=VALUE");
    arguments.optional("--metrics", metrics_, "Where to serve /metrics, /healthz and /readyz");
    keys_.declare_for_server(arguments);
    arguments.json(json_);
  }

  void run() override {
    const std::stop_token stop = stop_on_signal();
    const Preset preset = settings();
    const Device device = choose_device(preset.device);
    const std::vector<NamedModel> models =
        files_.empty() ? shipped() : given(precision_on(device, preset.precision));
    const Keys keys = keys_.load();
    GatewayAddresses addresses = addresses_.addresses();
    const std::unique_ptr<GamesRedis> store = own_store();
    if (store) addresses.games = store->address();
    Monitor monitor("gateway",
                    metrics_.empty() ? std::nullopt : std::optional(Address::parse(metrics_)));
    serve_models({preset, catalog(), *models[0].model->game, {}, keys, device, monitor, stop},
                 addresses, on_usual_boards(models),
                 [&] { announce(addresses, !keys.secret(key::kCertificate).empty(), models); });
  }

 private:
  // A folder that nobody asked for must not keep the gateway from serving.
  std::unique_ptr<GamesRedis> own_store() const {
    if (!addresses_.games_redis.empty()) {
      if (!data_.empty()) throw InputError("give --data or --games-redis, but not both");
      return nullptr;
    }
    if (!data_.empty()) return std::make_unique<GamesRedis>(data_);
    try {
      return std::make_unique<GamesRedis>(usual_data_folder());
    } catch (const InputError& error) {
      log::warn("no games are kept, and friends cannot play: {}; --data names a folder",
                error.what());
      return nullptr;
    }
  }

  Preset settings() const {
    for (const std::string& setting : overrides_) {
      if (!setting.starts_with("gateway.") && !setting.starts_with("device=") &&
          !setting.starts_with("precision="))
        throw InputError("--set {}: serve takes only gateway settings, device and precision",
                         quote(setting));
    }
    Preset preset{.name = "serve"};
    apply_overrides(preset, overrides_);
    return preset;
  }

  std::vector<NamedModel> shipped() const {
    std::vector<NamedModel> models;
    for (const auto& [file, bytes] : shipped_models()) {
      const Game& game = catalog().game(game_of_model(bytes));
      models.push_back({Path(file).stem(), sha256_hex(bytes),
                        std::make_shared<Model>(Model::parse(bytes, game))});
    }
    // A game's first model is its default.
    std::ranges::stable_partition(models, [](const NamedModel& each) {
      return strongest_shipped_player(*each.model->game) == "net:" + each.name;
    });
    return models;
  }

  std::vector<NamedModel> given(Precision precision) const {
    std::vector<NamedModel> models;
    for (const std::string& file : files_) {
      const std::string bytes = read_model_file(file);
      Model model = at_place(printable(file), [&] {
        return Model::read(bytes, catalog().game(game_of_model(bytes)));
      });
      const std::string stem = printable(name_of_model(file));
      std::string name = stem;
      for (int number = 2; std::ranges::count(models, name, &NamedModel::name) > 0; ++number)
        name = fmt::format("{}-{}", stem, number);
      models.push_back({name, sha256_hex(bytes), ready_to_play(std::move(model), precision, file)});
    }
    return models;
  }

  // A usual Go board that has no model gets those that can be stretched to it, the largest first.
  std::vector<NamedModel> on_usual_boards(const std::vector<NamedModel>& models) const {
    std::vector<NamedModel> all = models;
    std::vector<NamedModel> by_size = models;
    std::ranges::stable_sort(by_size, {}, [](const NamedModel& each) {
      return each.model->game->traits().grid.cells();
    });
    for (const char* name : {"go9", "go13", "go19"}) {
      const Game& game = catalog().game(name);
      if (std::ranges::any_of(models, [&](const auto& each) { return each.model->game == &game; }))
        continue;
      for (const NamedModel& each : by_size | std::views::reverse) {
        if (std::optional<Model> model = each.model->stretched_to(game))
          all.push_back({each.name, each.id, std::make_shared<Model>(std::move(*model))});
      }
    }
    return all;
  }

  void announce(const GatewayAddresses& addresses, bool tls,
                const std::vector<NamedModel>& models) const {
    const std::string page = page_url(addresses.http, tls);
    std::vector<std::string> names;
    names.reserve(models.size());
    for (const NamedModel& each : models) names.push_back(each.name);
    if (json_) {
      fmt::print("{}\n",
                 Json{{"grpc", addresses.grpc.text()}, {"http", page}, {"models", names}}.dump());
    } else {
      fmt::print("Serving {}\nPlay at {}\ngRPC at {}\n", join(names, ", "), page,
                 addresses.grpc.text());
    }
    std::fflush(stdout);
  }

  std::vector<std::string> files_;
  GatewayArguments addresses_;
  std::vector<std::string> overrides_;
  std::string data_;
  std::string metrics_;
  KeyArguments keys_;
  bool json_ = false;
};

}  // namespace

CommandPtr serve_command(const Catalog& catalog) { return std::make_unique<Serve>(catalog); }

}  // namespace ludus::cli
