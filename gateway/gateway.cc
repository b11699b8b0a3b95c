#include "gateway/gateway.h"

#include "core/cluster/model_follower.h"
#include "core/util/log.h"
#include "gateway/hosting/game_handler.h"
#include "gateway/service/play_handler.h"
#include "gateway/service/training_view.h"
#include "gateway/transport/grpc_server.h"
#include "gateway/transport/http_server.h"

namespace ludus {
namespace {

constexpr Seconds kTick{0.05};

NetworkOptions network_for(const Role& role) {
  return {.precision = role.precision(),
          .threads = threads_or_all(role.preset.gateway.threads),
          .device = role.device};
}

std::optional<hosting::StoreAddress> store_for(const GatewayAddresses& addresses,
                                               const Keys& keys) {
  if (!addresses.games) return std::nullopt;
  return hosting::StoreAddress::of(*addresses.games, keys);
}

// The services, and both servers around them.
struct Gateway {
  Gateway(PlayHandler& handler, const Role& role, const GatewayAddresses& addresses)
      : keys(addresses.keys_from(role.keys)),
        play(handler),
        games(play, store_for(addresses, role.keys)),
        services{play, games, role.monitor},
        grpc(services, addresses.grpc, keys),
        http(services, addresses.http, keys) {}
  // The servers would wait for the watches, which never end by themselves.
  ~Gateway() { games.stop(); }

  void report_load() const {
    Monitor& monitor = services.monitor;
    monitor.gauge("searches", "Searches under way, as they count towards gateway.max_searches")
        .Set(play.searches_under_way());
    monitor.gauge("connections", "Open HTTP connections, with WebSockets").Set(http.connections());
    if (!games.has_store()) return;
    monitor.gauge("watchers", "Those who follow a game through this gateway").Set(games.watchers());
    monitor.gauge("store_connected", "1 while the store of games answers")
        .Set(games.is_connected());
  }

  GatewayKeys keys;
  PlayHandler& play;
  hosting::GameHandler games;
  Services services;
  GrpcServer grpc;
  HttpServer http;
};

}  // namespace

GatewayKeys GatewayAddresses::keys_from(const Keys& keys) const {
  return keys.of_gateway(grpc.is_loopback() ? http : grpc);
}

void run_gateway(const Role& role, const GatewayAddresses& addresses) {
  TrainingView training(role.registry, role.game);
  PlayHandler play(role.catalog, role.preset.gateway, network_for(role), &training,
                   addresses.games.has_value());
  Gateway gateway(play, role, addresses);
  log::info("gRPC at {}, the web page at {}", gateway.grpc.address().text(),
            page_url(gateway.http.address(), !gateway.keys.certificate.empty()));
  ModelFollower follower(role.registry, role.game, ModelPointer::kBest, role.monitor);
  ThreadGroup helpers(role.stop);
  helpers.spawn([&](const std::stop_token& stop) { follower.follow(stop); });
  for (std::shared_ptr<const PublishedModel> served; pause(kTick, helpers.token());) {
    gateway.report_load();
    const auto best = follower.current();
    if (!best) {
      role.monitor.waiting(follower.waiting_for());
      continue;
    }
    if (std::exchange(served, best) != best) {
      play.directory().serve(best->model, role.registry.run, best->candidate.id());
      gateway.grpc.set_serving();
      role.monitor.gauge("model_step", "The training step of the model being served")
          .Set(best->candidate.step());
    }
    role.monitor.working(
        fmt::format("serving the model of step {}{}", best->candidate.step(), follower.remark()));
  }
  helpers.stop();
}

void serve_models(const Role& role, const GatewayAddresses& addresses,
                  const std::vector<NamedModel>& models, const std::function<void()>& on_ready) {
  PlayHandler play(role.catalog, role.preset.gateway, network_for(role), nullptr,
                   addresses.games.has_value());
  for (const NamedModel& each : models) play.directory().serve(each.model, each.name, each.id);
  Gateway gateway(play, role, addresses);
  gateway.grpc.set_serving();
  // A store that has just been started is given a moment, so that the first calls find it.
  for (const Stopwatch clock; gateway.games.has_store() && !gateway.games.is_connected() &&
                              clock.elapsed() < Seconds(5) && pause(kTick / 5, role.stop);) {
  }
  role.monitor.working("serving");
  on_ready();
  while (pause(kTick, role.stop)) gateway.report_load();
}

}  // namespace ludus
