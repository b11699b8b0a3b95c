#include <google/protobuf/wrappers.pb.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/impl/client_unary_call.h>

#include <future>

#include "core/cluster/new_keys.h"
#include "core/util/threads.h"
#include "games/catalog.h"
#include "gateway/hosting/game_handler.h"
#include "gateway/service/play_handler.h"
#include "gateway/transport/grpc_server.h"
#include "ludus/v1/play.grpc.pb.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

class Gateway : public testing::Test {
 protected:
  void serve(const SharedModel& model, const std::string& id) {
    play.directory().serve(model, "run", id);
  }

  template <typename Request>
  static Request request_for(const std::string& game_name, const std::vector<std::string>& moves) {
    Request request;
    request.mutable_position()->set_game(game_name);
    for (const std::string& move : moves) request.mutable_position()->add_moves(move);
    return request;
  }

  grpc::Status choose(const std::string& game_name, const std::vector<std::string>& moves,
                      std::optional<int> visits = {}) {
    auto request = request_for<v1::ChooseMoveRequest>(game_name, moves);
    if (visits) request.set_visits(*visits);
    grpc::ClientContext context;
    return stub->ChooseMove(&context, request, &answer);
  }

  // The health messages have the same fields as these wrappers. 1 means serving.
  int health() {
    grpc::ClientContext context;
    google::protobuf::Int32Value status;
    grpc::internal::BlockingUnaryCall<google::protobuf::StringValue, google::protobuf::Int32Value>(
        channel.get(), {"/grpc.health.v1.Health/Check", grpc::internal::RpcMethod::NORMAL_RPC},
        &context, {}, &status);
    return status.value();
  }

  PlayHandler play{shipped_games(), {.visits = 100, .max_visits = 1000, .max_seconds = 3000}, {}};
  Monitor monitor{"gateway", std::nullopt};
  hosting::GameHandler games{play, std::nullopt};
  Services services{play, games, monitor};
  GrpcServer server{services, {}, {}};
  std::shared_ptr<grpc::Channel> channel =
      grpc::CreateChannel(server.address().text(), grpc::InsecureChannelCredentials());
  std::unique_ptr<v1::PlayService::Stub> stub = v1::PlayService::NewStub(channel);
  v1::ChooseMoveResponse answer;
};

TEST_F(Gateway, IsUnavailableUntilItHasAModel) {
  EXPECT_EQ(choose("connect4", {}).error_code(), grpc::UNAVAILABLE);
  EXPECT_EQ(health(), 2);
  serve(tiny_model(game("connect4")), "first");
  server.set_serving();
  EXPECT_EQ(health(), 1);
  ASSERT_TRUE(choose("connect4", {"1", "2", "1", "2", "1", "2"}).ok());
  EXPECT_EQ(answer.move(), "1");
  EXPECT_EQ(answer.value(), 1);
  ASSERT_TRUE(choose("connect4", {}).ok());
  EXPECT_EQ(answer.candidates_size(), 7);
  EXPECT_EQ(play.answer(v1::ListModelsRequest()).models(0).id(), "first");
}

TEST_F(Gateway, AnNnueIsTheDefaultUnlessVisitsAreAskedFor) {
  play.directory().serve(std::make_shared<Model>(Model::load("chess-nnue", game("chess"))), "nnue",
                         "shipped");
  serve(tiny_model(game("chess")), "first");
  const auto player_for = [&](std::optional<int> visits) {
    auto request = request_for<v1::ChooseMoveRequest>("chess", {});
    if (visits) request.set_visits(*visits);
    return play.admit(request).player->info.name();
  };
  EXPECT_EQ(player_for({}), "net:nnue");
  EXPECT_EQ(player_for(10), "net:run");
}

TEST_F(Gateway, DescribesAPositionByCells) {
  grpc::ClientContext context;
  v1::GetStateResponse state;
  ASSERT_TRUE(
      stub->GetState(&context, request_for<v1::GetStateRequest>("connect4", {"1"}), &state).ok());
  EXPECT_EQ(state.rows(), 6);
  EXPECT_EQ(state.pieces(0).cell(), 35);
  EXPECT_EQ(state.to_move(), "white");
  EXPECT_EQ(state.legal_moves(0).to_cell(), 28);
  EXPECT_EQ(play.answer(request_for<v1::GetStateRequest>("go5", {"pass", "pass"})).end().winner(),
            "white");
}

TEST_F(Gateway, BadRequestsGetTheirCause) {
  serve(tiny_model(game("connect4")), "first");
  const grpc::Status illegal = choose("connect4", {"4", "9"});
  EXPECT_EQ(illegal.error_code(), grpc::INVALID_ARGUMENT);
  EXPECT_THAT(illegal.error_message(), HasSubstr("move 2"));
  EXPECT_THAT(choose("connect4", {"1", "2", "1", "2", "1", "2", "1"}).error_message(),
              HasSubstr("over"));
  EXPECT_THAT(choose("connect4", {}, 1001).error_message(), HasSubstr("1000 at most"));
  EXPECT_THAT(choose("draughts", {}).error_message(), HasSubstr("unknown game"));
  EXPECT_EQ(choose("go9", {}).error_code(), grpc::NOT_FOUND);
  EXPECT_THAT(complaint([&] { GrpcServer(services, server.address(), {}); }),
              HasSubstr("the port is taken"));
}

TEST_F(Gateway, ALockedOneWantsTlsAndAToken) {
  auto ours = new_keys({});
  auto theirs = new_keys({});
  const GrpcServer locked(services, {},
                          {ours[key::kCertificate], ours[key::kPrivateKey], {"open"}});
  const auto call = [&](const std::string& trusted, const std::string& token) {
    const auto credentials =
        trusted.empty() ? grpc::InsecureChannelCredentials() : grpc::SslCredentials({trusted});
    grpc::ClientContext context;
    if (!token.empty()) context.AddMetadata("authorization", "Bearer " + token);
    v1::ListModelsResponse response;
    return v1::PlayService::NewStub(grpc::CreateChannel(locked.address().text(), credentials))
        ->ListModels(&context, {}, &response)
        .error_code();
  };
  EXPECT_EQ(call(ours[key::kCertificate], "open"), grpc::OK);
  EXPECT_EQ(call(ours[key::kCertificate], "shut"), grpc::UNAUTHENTICATED);
  EXPECT_EQ(call(ours[key::kCertificate], ""), grpc::UNAUTHENTICATED);
  EXPECT_EQ(call(theirs[key::kCertificate], "open"), grpc::UNAVAILABLE);
  EXPECT_EQ(call("", "open"), grpc::UNAVAILABLE);
  EXPECT_THAT(complaint([&] {
                GrpcServer(services, {}, {ours[key::kCertificate], theirs[key::kPrivateKey]});
              }),
              HasSubstr("no matching pair"));
}

TEST_F(Gateway, OneThatStopsAnswersWithWhatItsSearchesHave) {
  serve(tiny_model(game("go19")), "first");
  std::optional<GrpcServer> leaving(std::in_place, services, Address(), GatewayKeys());
  const auto client = v1::PlayService::NewStub(
      grpc::CreateChannel(leaving->address().text(), grpc::InsecureChannelCredentials()));
  auto status = std::async(std::launch::async, [&] {
    auto request = request_for<v1::ChooseMoveRequest>("go19", {});
    request.set_seconds(3000);
    grpc::ClientContext context;
    return client->ChooseMove(&context, request, &answer);
  });
  ASSERT_TRUE(eventually([&] { return play.searches_under_way() == 1; }));
  leaving.reset();
  EXPECT_EQ(status.get().error_code(), grpc::OK);
  EXPECT_FALSE(answer.move().empty());
}

TEST_F(Gateway, AnOldConnectionIsReplacedAndItsSearchGoesOn) {
  PlayHandler brief(shipped_games(), {.max_seconds = 3000, .max_connection_seconds = 0.1}, {});
  const GrpcServer ageing({brief, games, monitor}, {}, {});
  const auto own = grpc::CreateChannel(ageing.address().text(), grpc::InsecureChannelCredentials());
  const auto client = v1::PlayService::NewStub(own);
  auto endless = request_for<v1::AnalyzeRequest>("go19", {});
  endless.set_player("uct");
  v1::AnalyzeResponse news;
  grpc::ClientContext context;
  const auto stream = client->Analyze(&context, endless);
  ASSERT_TRUE(stream->Read(&news));
  EXPECT_TRUE(eventually([&] { return own->GetState(false) == GRPC_CHANNEL_IDLE; }));
  grpc::ClientContext next;
  v1::ListModelsResponse models;
  EXPECT_TRUE(client->ListModels(&next, {}, &models).ok());
  EXPECT_GT(brief.searches_under_way(), 0);
  context.TryCancel();
  EXPECT_EQ(stream->Finish().error_code(), grpc::CANCELLED);
}

TEST_F(Gateway, CancellingOrADeadlineEndsTheSearch) {
  serve(tiny_model(game("go19")), "first");
  const auto endless = request_for<v1::AnalyzeRequest>("go19", {});
  v1::AnalyzeResponse news;
  grpc::ClientContext cancelled;
  const auto stream = stub->Analyze(&cancelled, endless);
  ASSERT_TRUE(stream->Read(&news));
  EXPECT_EQ(play.searches_under_way(), 1);
  cancelled.TryCancel();
  EXPECT_EQ(stream->Finish().error_code(), grpc::CANCELLED);
  EXPECT_TRUE(eventually([&] { return play.searches_under_way() == 0; }));

  auto slow = request_for<v1::ChooseMoveRequest>("go19", {});
  slow.set_player("uct");
  slow.set_seconds(3000);
  grpc::ClientContext hurried;
  hurried.set_deadline(std::chrono::system_clock::now() + std::chrono::milliseconds(300));
  EXPECT_THAT(stub->ChooseMove(&hurried, slow, &answer).error_code(),
              testing::AnyOf(grpc::OK, grpc::DEADLINE_EXCEEDED));
  EXPECT_TRUE(eventually([&] { return play.searches_under_way() == 0; }));
}

TEST_F(Gateway, PromotionsFailNoRequest) {
  serve(tiny_model(game("connect4")), "0");
  ThreadGroup promoter;
  promoter.spawn([&](const std::stop_token& stop) {
    for (int seed = 1; pause(Seconds(0.002), stop); ++seed)
      serve(tiny_model(game("connect4"), seed), std::to_string(seed));
  });
  for (std::set<std::string> seen; seen.size() < 20; seen.insert(answer.model().id()))
    ASSERT_TRUE(choose("connect4", {"4"}).ok());
}

}  // namespace
}  // namespace ludus::test
