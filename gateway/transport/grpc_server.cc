#include "gateway/transport/grpc_server.h"

#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/resource_quota.h>
#include <grpcpp/server_builder.h>

#include <atomic>

#include "core/util/error.h"
#include "gateway/service/play_handler.h"
#include "gateway/transport/call.h"
#include "ludus/v1/play.grpc.pb.h"

namespace ludus {
namespace {

// Searches answer at once when the server stops, so this only bounds a client that does not read.
constexpr std::chrono::seconds kStopTimeout{10};

using Context = grpc::ServerContext;

std::string_view authorization_in(const Context& context) {
  const auto header = context.client_metadata().find("authorization");
  if (header == context.client_metadata().end()) return {};
  return {header->second.data(), header->second.size()};
}

class Service final : public v1::PlayService::Service {
 public:
  Service(PlayHandler& play, GatewayKeys keys, Monitor& monitor)
      : play_(play), keys_(std::move(keys)), monitor_(monitor) {}

  // From now on, each search answers with what it has found so far.
  void hurry() { stopping_ = true; }

  grpc::Status ListGames(Context* context, const v1::ListGamesRequest* request,
                         v1::ListGamesResponse* response) override {
    return answer(*context, "ListGames", [&] { *response = play_.answer(*request); });
  }

  grpc::Status ListModels(Context* context, const v1::ListModelsRequest* request,
                          v1::ListModelsResponse* response) override {
    return answer(*context, "ListModels", [&] { *response = play_.answer(*request); });
  }

  grpc::Status GetState(Context* context, const v1::GetStateRequest* request,
                        v1::GetStateResponse* response) override {
    return answer(*context, "GetState", [&] { *response = play_.answer(*request); });
  }

  grpc::Status ReadRecord(Context* context, const v1::ReadRecordRequest* request,
                          v1::ReadRecordResponse* response) override {
    return answer(*context, "ReadRecord", [&] { *response = play_.answer(*request); });
  }

  grpc::Status WriteRecord(Context* context, const v1::WriteRecordRequest* request,
                           v1::WriteRecordResponse* response) override {
    return answer(*context, "WriteRecord", [&] { *response = play_.answer(*request); });
  }

  grpc::Status GetTraining(Context* context, const v1::GetTrainingRequest* request,
                           v1::GetTrainingResponse* response) override {
    return answer(*context, "GetTraining", [&] { *response = play_.answer(*request); });
  }

  grpc::Status ChooseMove(Context* context, const v1::ChooseMoveRequest* request,
                          v1::ChooseMoveResponse* response) override {
    return answer(*context, "ChooseMove",
                  [&] { *response = play_.admit(*request).choose_move(patience_of(*context)); });
  }

  grpc::Status Analyze(Context* context, const v1::AnalyzeRequest* request,
                       grpc::ServerWriter<v1::AnalyzeResponse>* writer) override {
    return answer(*context, "Analyze", [&] {
      play_.admit(*request).analyze(patience_of(*context),
                                    [&](const v1::AnalyzeResponse& news) { writer->Write(news); });
    });
  }

 private:
  // Nine tenths of the caller's time go to searching, so that the answer still reaches it.
  Cancelled patience_of(const Context& context) const {
    const Seconds allowed = 0.9 * Seconds(context.deadline() - std::chrono::system_clock::now());
    return [this, &context, allowed, clock = Stopwatch()] {
      return stopping_ || context.IsCancelled() || clock.elapsed() > allowed;
    };
  }

  grpc::Status answer(const Context& context, const char* method,
                      const std::function<void()>& work) {
    Call call(method, monitor_);
    if (call.admit(keys_, authorization_in(context))) call.attempt(work);
    return {static_cast<grpc::StatusCode>(call.code()), call.message()};
  }

  PlayHandler& play_;
  GatewayKeys keys_;
  Monitor& monitor_;
  std::atomic<bool> stopping_ = false;
};

std::shared_ptr<grpc::ServerCredentials> credentials_from(const GatewayKeys& keys) {
  if (keys.certificate.empty()) return grpc::InsecureServerCredentials();
  grpc::SslServerCredentialsOptions options;
  options.pem_key_cert_pairs.push_back({keys.private_key, keys.certificate});
  return grpc::SslServerCredentials(options);
}

}  // namespace

struct GrpcServer::Parts {
  Parts(PlayHandler& play, const GatewayKeys& keys, Monitor& monitor)
      : service(play, keys, monitor) {}

  Service service;
  std::unique_ptr<grpc::Server> server;
};

GrpcServer::GrpcServer(PlayHandler& play, const Address& address, const GatewayKeys& keys,
                       Monitor& monitor)
    : address_(free_address(address)), parts_(std::make_unique<Parts>(play, keys, monitor)) {
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  grpc::ServerBuilder builder;
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  builder.AddChannelArgument(GRPC_ARG_MAX_CONNECTION_AGE_MS,
                             static_cast<int>(1000 * play.max_connection_age().count()));
  builder.AddListeningPort(address_.text(), credentials_from(keys));
  builder.SetMaxReceiveMessageSize(kLargestRequest);
  builder.SetResourceQuota(grpc::ResourceQuota().SetMaxThreads(play.most_requests()));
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
  parts_->service.hurry();
  parts_->server->Shutdown(std::chrono::system_clock::now() + kStopTimeout);
}

void GrpcServer::set_serving() { parts_->server->GetHealthCheckService()->SetServingStatus(true); }

}  // namespace ludus
