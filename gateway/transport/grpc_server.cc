#include "gateway/transport/grpc_server.h"

#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/resource_quota.h>
#include <grpcpp/server_builder.h>

#include "core/util/error.h"
#include "gateway/service/play_handler.h"
#include "gateway/transport/grpc_services.h"

namespace ludus {
namespace {

// Searches answer at once when the server stops, so this only bounds a client that does not read.
constexpr std::chrono::seconds kStopTimeout{10};

std::shared_ptr<grpc::ServerCredentials> credentials_from(const GatewayKeys& keys) {
  if (keys.certificate.empty()) return grpc::InsecureServerCredentials();
  grpc::SslServerCredentialsOptions options;
  options.pem_key_cert_pairs.push_back({keys.private_key, keys.certificate});
  return grpc::SslServerCredentials(options);
}

}  // namespace

struct GrpcServer::Parts {
  Parts(const Services& services, const GatewayKeys& keys)
      : play(make_play_service(services, keys, stopping)),
        games(make_game_service(services, keys)) {}

  std::atomic<bool> stopping = false;
  std::unique_ptr<grpc::Service> play;
  std::unique_ptr<grpc::Service> games;
  std::unique_ptr<grpc::Server> server;
};

GrpcServer::GrpcServer(const Services& services, const Address& address, const GatewayKeys& keys)
    : address_(free_address(address)), parts_(std::make_unique<Parts>(services, keys)) {
  const PlayHandler& play = services.play;
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  grpc::ServerBuilder builder;
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  builder.AddChannelArgument(GRPC_ARG_MAX_CONNECTION_AGE_MS,
                             static_cast<int>(1000 * play.max_connection_age().count()));
  // A watch may be silent for hours, and its client sends keepalives meanwhile.
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PING_STRIKES, 0);
  builder.AddListeningPort(address_.text(), credentials_from(keys));
  builder.SetMaxReceiveMessageSize(kLargestRequest);
  builder.SetResourceQuota(grpc::ResourceQuota().SetMaxThreads(play.most_requests()));
  builder.RegisterService(parts_->play.get()).RegisterService(parts_->games.get());
  parts_->server = builder.BuildAndStart();
  if (!parts_->server && !keys.certificate.empty())
    throw InputError("{} and {} are no matching pair in PEM", key::kCertificate, key::kPrivateKey);
  if (!parts_->server) throw InputError("cannot listen on {}", address_.text());
  parts_->server->GetHealthCheckService()->SetServingStatus("ludus.v1.PlayService", false);
  parts_->server->GetHealthCheckService()->SetServingStatus(false);
}

GrpcServer::~GrpcServer() {
  parts_->stopping = true;
  parts_->server->Shutdown(std::chrono::system_clock::now() + kStopTimeout);
}

void GrpcServer::set_serving() { parts_->server->GetHealthCheckService()->SetServingStatus(true); }

}  // namespace ludus
