#include "gateway/gateway.h"

#include "core/util/log.h"
#include "core/util/threads.h"
#include "gateway/grpc_server.h"

namespace ludus {

void run_gateway(const Role& role, const Address& grpc) {
  Play play(role.catalog, role.preset.gateway,
            {.precision = parse_precision(role.preset.precision), .device = role.device});
  GrpcServer server(play, grpc, role.keys.of_gateway(grpc), role.monitor);
  log::info("gRPC at {}", server.address().text());
  ModelFollower follower(role.registry, role.game, ModelFollower::Pointer::kBest);
  ThreadGroup helpers(role.stop);
  helpers.spawn([&](const std::stop_token& stop) { follower.follow(stop); });
  for (std::shared_ptr<const PublishedModel> served; pause(Seconds(0.05), helpers.token());) {
    const auto best = follower.current();
    if (!best) role.monitor.waiting(follower.waiting_for());
    if (std::exchange(served, best) == best) continue;
    play.serve(*best);
    server.set_serving();
    role.monitor.gauge("model_step", "The training step of the model being served")
        .Set(best->candidate.step());
    role.monitor.working(fmt::format("serving the model of step {}", best->candidate.step()));
  }
  helpers.stop();
}

}  // namespace ludus
