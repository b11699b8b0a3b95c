#include "gateway/gateway.h"

#include "core/cluster/model_follower.h"
#include "core/util/log.h"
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

struct Servers {
  Servers(PlayHandler& play, const Role& role, const GatewayAddresses& addresses)
      : keys(addresses.keys_from(role.keys)),
        grpc(play, addresses.grpc, keys, role.monitor),
        http(play, addresses.http, keys, role.monitor) {}

  GatewayKeys keys;
  GrpcServer grpc;
  HttpServer http;
};

void report_load(const PlayHandler& play, Monitor& monitor) {
  monitor.gauge("searches", "Searches under way, as they count towards gateway.max_searches")
      .Set(play.searches_under_way());
}

}  // namespace

GatewayKeys GatewayAddresses::keys_from(const Keys& keys) const {
  return keys.of_gateway(grpc.is_loopback() ? http : grpc);
}

void run_gateway(const Role& role, const GatewayAddresses& addresses) {
  TrainingView training(role.registry, role.game);
  PlayHandler play(role.catalog, role.preset.gateway, network_for(role), &training);
  Servers servers(play, role, addresses);
  log::info("gRPC at {}, the web page at {}", servers.grpc.address().text(),
            page_url(servers.http.address(), !servers.keys.certificate.empty()));
  ModelFollower follower(role.registry, role.game, ModelFollower::Pointer::kBest, role.monitor);
  ThreadGroup helpers(role.stop);
  helpers.spawn([&](const std::stop_token& stop) { follower.follow(stop); });
  for (std::shared_ptr<const PublishedModel> served; pause(kTick, helpers.token());) {
    report_load(play, role.monitor);
    const auto best = follower.current();
    if (!best) {
      role.monitor.waiting(follower.waiting_for());
      continue;
    }
    if (std::exchange(served, best) != best) {
      play.directory().serve(best->model, role.registry.run, best->candidate.id());
      servers.grpc.set_serving();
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
  PlayHandler play(role.catalog, role.preset.gateway, network_for(role));
  for (const NamedModel& each : models) play.directory().serve(each.model, each.name, each.id);
  Servers servers(play, role, addresses);
  servers.grpc.set_serving();
  role.monitor.working("serving");
  on_ready();
  while (pause(kTick, role.stop)) report_load(play, role.monitor);
}

}  // namespace ludus
