#include "gateway/grpc_server.h"

#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/resource_quota.h>
#include <grpcpp/server_builder.h>

#include "core/util/error.h"
#include "ludus/v1/play.grpc.pb.h"

namespace ludus {
namespace {

constexpr int kMostThreads = 64;
constexpr int kLargestRequest = 256 << 10;
constexpr std::chrono::seconds kPatienceOnStopping{2};

class Service final : public v1::PlayService::Service {
 public:
  Service(const Play& play, GatewayKeys keys, Monitor& monitor)
      : play_(play), keys_(std::move(keys)), monitor_(monitor) {}

  grpc::Status ListModels(grpc::ServerContext* context, const v1::ListModelsRequest* /*request*/,
                          v1::ListModelsResponse* response) override {
    return answer(*context, "ListModels", [&] { *response = play_.list_models(); });
  }

  grpc::Status GetState(grpc::ServerContext* context, const v1::GetStateRequest* request,
                        v1::GetStateResponse* response) override {
    return answer(*context, "GetState", [&] { *response = play_.get_state(*request); });
  }

  grpc::Status ChooseMove(grpc::ServerContext* context, const v1::ChooseMoveRequest* request,
                          v1::ChooseMoveResponse* response) override {
    // Nine tenths of the caller's time go to searching, so that the answer still reaches it.
    const Stopwatch clock;
    const Seconds allowed = 0.9 * Seconds(context->deadline() - std::chrono::system_clock::now());
    return answer(*context, "ChooseMove", [&] {
      *response = play_.choose_move(
          *request, [&] { return context->IsCancelled() || clock.elapsed() > allowed; });
    });
  }

 private:
  bool admits(const grpc::ServerContext& context) const {
    const auto header = context.client_metadata().find("authorization");
    if (header == context.client_metadata().end()) return keys_.admits("");
    return keys_.admits({header->second.data(), header->second.size()});
  }

  grpc::Status answer(const grpc::ServerContext& context, const std::string& method,
                      const std::function<void()>& work) {
    const Stopwatch clock;
    grpc::Status status;
    try {
      if (admits(context)) {
        work();
      } else {
        status = {grpc::UNAUTHENTICATED,
                  "send the metadata authorization: Bearer TOKEN, with a valid token"};
      }
    } catch (const InputError& error) {
      status = {grpc::INVALID_ARGUMENT, error.what()};
    } catch (const NoModel& error) {
      status = {error.coming ? grpc::UNAVAILABLE : grpc::NOT_FOUND, error.what()};
    }
    monitor_
        .counter("requests_total", "Requests answered, by gRPC status",
                 {{"method", method}, {"code", std::to_string(status.error_code())}})
        .Increment();
    monitor_.time("request_seconds", "Time spent answering", {{"method", method}},
                  clock.elapsed().count());
    return status;
  }

  const Play& play_;
  GatewayKeys keys_;
  Monitor& monitor_;
};

std::shared_ptr<grpc::ServerCredentials> credentials_from(const GatewayKeys& keys) {
  if (keys.certificate.empty()) return grpc::InsecureServerCredentials();
  grpc::SslServerCredentialsOptions options;
  options.pem_key_cert_pairs.push_back({keys.private_key, keys.certificate});
  return grpc::SslServerCredentials(options);
}

}  // namespace

struct GrpcServer::Parts {
  Parts(const Play& play, const GatewayKeys& keys, Monitor& monitor)
      : service(play, keys, monitor) {}

  Service service;
  std::unique_ptr<grpc::Server> server;
};

GrpcServer::GrpcServer(const Play& play, const Address& address, const GatewayKeys& keys,
                       Monitor& monitor)
    : address_(free_address(address)), parts_(std::make_unique<Parts>(play, keys, monitor)) {
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  grpc::ServerBuilder builder;
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  builder.AddListeningPort(address_.text(), credentials_from(keys));
  builder.SetMaxReceiveMessageSize(kLargestRequest);
  builder.SetResourceQuota(grpc::ResourceQuota().SetMaxThreads(kMostThreads));
  builder.RegisterService(&parts_->service);
  parts_->server = builder.BuildAndStart();
  if (!parts_->server && !keys.certificate.empty())
    throw InputError("{} and {} are no matching pair in PEM", key::kCertificate, key::kPrivateKey);
  if (!parts_->server) throw InputError("cannot listen on {}", address_.text());
  parts_->server->GetHealthCheckService()->SetServingStatus(v1::PlayService::service_full_name(),
                                                            false);
  parts_->server->GetHealthCheckService()->SetServingStatus(false);
}

GrpcServer::~GrpcServer() {
  parts_->server->Shutdown(std::chrono::system_clock::now() + kPatienceOnStopping);
}

void GrpcServer::set_serving() { parts_->server->GetHealthCheckService()->SetServingStatus(true); }

}  // namespace ludus
