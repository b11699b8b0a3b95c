// Two gateways around one real Redis, as gRPC clients meet them.
#include <fmt/core.h>
#include <grpcpp/create_channel.h>

#include <set>

#include "core/util/proto_json.h"
#include "core/util/text.h"
#include "games/catalog.h"
#include "gateway/hosting/game_handler.h"
#include "gateway/service/play_handler.h"
#include "gateway/transport/grpc_server.h"
#include "ludus/v1/games.grpc.pb.h"
#include "tests/support/processes.h"

namespace ludus::test {
namespace {

using testing::ElementsAre;
using Stub = v1::GameService::Stub;

constexpr const char* kAda = "a secret that Ada has";
constexpr const char* kBob = "a secret that Bob has";
constexpr const char* kEve = "a secret that Eve has";

struct Replica {
  Replica(const RegistryAddress& redis, const GatewaySettings& settings)
      : play(shipped_games(), settings, {}), games(play, {{redis.redis, redis.password}}) {
    EXPECT_TRUE(eventually([&] { return games.is_connected(); }));
  }
  ~Replica() { games.stop(); }

  PlayHandler play;
  hosting::GameHandler games;
  Monitor monitor{"gateway", std::nullopt};
  GrpcServer server{{play, games, monitor}, {}, {}};
  std::unique_ptr<Stub> stub = v1::GameService::NewStub(
      grpc::CreateChannel(server.address().text(), grpc::InsecureChannelCredentials()));
};

struct Watcher {
  Watcher(const Replica& replica, const std::string& id, const std::string& secret = "") {
    v1::WatchGameRequest request;
    request.set_id(id);
    request.set_secret(secret);
    stream = replica.stub->WatchGame(&context, request);
  }
  ~Watcher() { context.TryCancel(); }

  // Null once the stream has ended.
  const v1::HostedGame* next() { return stream->Read(&news) ? &news.game() : nullptr; }

  grpc::ClientContext context;
  std::unique_ptr<grpc::ClientReader<v1::WatchGameResponse>> stream;
  v1::WatchGameResponse news;
};

class Hosting : public testing::Test {
 protected:
  // Keeps the status in `code`.
  template <typename Request, typename Response>
  Response call(const Replica& replica,
                grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Response*),
                const std::string& secret, nlohmann::json fields) {
    if (!fields.contains("id")) fields["id"] = id;
    fields["secret"] = secret;
    Request request;
    from_json_text(fields.dump(), request);
    grpc::ClientContext context;
    Response response;
    code = ((*replica.stub).*method)(&context, request, &response).error_code();
    return response;
  }

  void seat_both(nlohmann::json more = nlohmann::json::object()) {
    more.update({{"position", {{"game", "chess"}}}, {"side", "white"}, {"name", "Ada"}});
    call(one, &Stub::CreateGame, kAda, more);
    ASSERT_EQ(call(two, &Stub::JoinGame, kBob, {{"name", "Bob ]\"\\"}}).side(), "black");
  }

  grpc::StatusCode act(const std::string& secret, const nlohmann::json& action) {
    call(secret == kAda ? one : two, &Stub::Act, secret, action);
    return code;
  }

  std::vector<std::string> listed(const std::string& secret, const std::string& query = "") {
    const v1::SearchGamesResponse found = call(two, &Stub::SearchGames, secret, {{"query", query}});
    std::vector<std::string> ids;
    for (const v1::HostedGame& each : found.games()) ids.push_back(each.id());
    return ids;
  }

  void invite(const std::string& wanted) {
    call(one, &Stub::CreateGame, kEve, {{"id", wanted}, {"position", {{"game", "go9"}}}});
    ASSERT_EQ(code, grpc::OK);
  }
  Redis store() const { return {redis.address().redis, redis.address().password}; }

  RedisServer redis;
  Replica one{redis.address(), {.max_games = 3, .max_watchers = 1}};
  Replica two{redis.address(), {.games_per_minute = 2, .actions_per_second = 5}};
  std::string id = "the-first-game";
  grpc::StatusCode code = grpc::OK;
};

TEST_F(Hosting, AMoveThroughOneReplicaReachesTheWatchersOfAnother) {
  seat_both();
  Watcher watcher(two, id);
  ASSERT_EQ(watcher.next()->seats(0).name(), "Ada");
  ASSERT_EQ(act(kAda, {{"move", "Nf3"}}), grpc::OK);
  EXPECT_THAT(watcher.next()->position().moves(), ElementsAre("g1f3"));
}

TEST_F(Hosting, NobodyActsForAnothersSeat) {
  seat_both();
  EXPECT_EQ(call(one, &Stub::JoinGame, kEve, {{"name", "Eve"}}).side(), "");
  EXPECT_EQ(act(kEve, {{"move", "e4"}}), grpc::PERMISSION_DENIED);
  EXPECT_EQ(act(kEve, {{"resign", true}}), grpc::PERMISSION_DENIED);
  EXPECT_EQ(act(kBob, {{"move", "e4"}}), grpc::FAILED_PRECONDITION);
  EXPECT_EQ(act("", {{"resign", true}}), grpc::INVALID_ARGUMENT);
  const nlohmann::json forged = {
      {"id", id}, {"position", {{"game", "chess"}}}, {"seats", {{{"name", "A"}}, {{"name", "B"}}}}};
  call(one, &Stub::KeepGame, kBob, {{"game", forged}});
  EXPECT_EQ(code, grpc::PERMISSION_DENIED);
  call(one, &Stub::RemoveGame, kEve, {});
  EXPECT_EQ(code, grpc::PERMISSION_DENIED);
  ASSERT_EQ(act(kBob, {{"resign", true}}), grpc::OK);
  EXPECT_EQ(call(one, &Stub::GetGame, "", {}).game().end().winner(), "white");
}

TEST_F(Hosting, AFlagFallsWithoutAnyCall) {
  seat_both({{"time_control", {{"main_seconds", 1}}}});
  ASSERT_EQ(act(kAda, {{"move", "e4"}}), grpc::OK);
  Watcher watcher(one, id);
  const v1::HostedGame* seen = watcher.next();
  if (!seen->has_end()) seen = watcher.next();
  EXPECT_EQ(seen->end().winner(), "white");
  EXPECT_EQ(seen->end().reason(), "out of time");
}

TEST_F(Hosting, TheStoresClockLeavesOutAnOutage) {
  seat_both({{"time_control", {{"main_seconds", 3000}}}});
  ASSERT_EQ(act(kAda, {{"move", "e4"}}), grpc::OK);
  one.games.stop();
  two.games.stop();
  // As if the last tick had been an hour ago.
  store().call({"HINCRBYFLOAT", "ludus:games:clock", "wall", "-3600"});
  const Replica later(redis.address(), {});
  EXPECT_FALSE(call(later, &Stub::Act, kBob, {{"move", "e5"}, {"turn", 1}}).game().has_end());
  EXPECT_EQ(code, grpc::OK);
}

TEST_F(Hosting, AWatchEndsWhenWritesMayHaveBeenMissed) {
  seat_both();
  Watcher watcher(one, id);
  ASSERT_TRUE(watcher.next());
  redis.restart();
  EXPECT_FALSE(watcher.next());
  EXPECT_EQ(watcher.stream->Finish().error_code(), grpc::UNAVAILABLE);
}

TEST_F(Hosting, ARematchSwapsTheSidesAndBothGamesAreListedAndExported) {
  seat_both();
  ASSERT_EQ(act(kAda, {{"move", "e4"}}), grpc::OK);
  ASSERT_EQ(act(kAda, {{"resign", true}}), grpc::OK);
  ASSERT_EQ(act(kAda, {{"offer", "OFFER_KIND_REMATCH"}, {"turn", 1}}), grpc::OK);
  const std::string rematch =
      call(two, &Stub::Act, kBob, {{"accept", "OFFER_KIND_REMATCH"}, {"turn", 1}}).game().rematch();
  EXPECT_EQ(call(one, &Stub::JoinGame, kAda, {{"id", rematch}}).side(), "black");
  EXPECT_THAT(listed(kBob), ElementsAre(rematch, id));
  EXPECT_THAT(listed(kAda, "BOB resignation"), ElementsAre(id));
  EXPECT_THAT(listed(kEve), ElementsAre());

  const v1::ExportGamesResponse files =
      call(one, &Stub::ExportGames, "", {{"search", {{"secret", kAda}}}});
  ASSERT_EQ(files.files_size(), 1);
  const std::vector<FoundGame> games = games_in(files.files(0).text());
  ASSERT_EQ(games.size(), 1);
  EXPECT_EQ(games[0].record.second().name(), "Bob ]\"\\");
  EXPECT_EQ(games[0].record.result(), v1::RESULT_SECOND_WINS);

  call(one, &Stub::RemoveGame, kAda, {});
  EXPECT_THAT(listed(kAda), ElementsAre(rematch));
  EXPECT_THAT(listed(kBob), ElementsAre(rematch, id));
  call(one, &Stub::RemoveGame, kAda, {{"undo", true}});
  EXPECT_THAT(listed(kAda), ElementsAre(rematch, id));
}

TEST_F(Hosting, AnExportHasTheEndingTheClockAndTheCreatorsDate) {
  std::set<std::string> dates;
  for (const int offset : {-780, 780}) {
    id = fmt::format("a-game-in-zone-{}", offset);
    dates.insert(call(one, &Stub::CreateGame, kAda,
                      {{"position", {{"game", offset < 0 ? "go9" : "chess"}}},
                       {"side", offset < 0 ? "black" : "white"},
                       {"utc_offset_minutes", offset},
                       {"time_control", {{"main_seconds", 600}, {"increment_seconds", 5}}}})
                     .game()
                     .date());
    call(one, &Stub::JoinGame, kBob, {});
    ASSERT_EQ(act(kAda, {{"move", "e4"}}), grpc::OK);
    ASSERT_EQ(act(kBob, {{"resign", true}}), grpc::OK);
  }
  ASSERT_EQ(dates.size(), 2);
  const auto files = call(one, &Stub::ExportGames, "", {{"search", {{"secret", kAda}}}}).files();
  ASSERT_EQ(files.size(), 2);
  EXPECT_THAT(files[0].text(), HasSubstr("[Date \"" + replace_all(*dates.rbegin(), "-", ".")));
  EXPECT_THAT(files[0].text(), HasSubstr("[TimeControl \"600+5\"]"));
  EXPECT_THAT(files[0].text(), HasSubstr("{white wins: resignation} 1-0"));
  EXPECT_THAT(files[1].text(), HasSubstr("RE[B+R]"));
  EXPECT_THAT(files[1].text(), HasSubstr("DT[" + *dates.begin() + "]TM[600]OT[5 fischer]"));
  EXPECT_THAT(listed(kAda, "9x9"), ElementsAre("a-game-in-zone--780"));
}

TEST_F(Hosting, AMovePutsARemovedGameBackInTheList) {
  seat_both();
  for (const char* secret : {kAda, kBob}) call(one, &Stub::RemoveGame, secret, {});
  ASSERT_EQ(act(kAda, {{"move", "e4"}}), grpc::OK);
  EXPECT_THAT(listed(kAda), ElementsAre(id));
  EXPECT_THAT(store().call({"TTL", "ludus:games:game:" + id}), ElementsAre("-1"));
}

TEST_F(Hosting, UndoingARemovalNeedsRoom) {
  invite(id);
  call(one, &Stub::RemoveGame, kEve, {});
  for (int i = 0; i < 3; ++i) invite("");
  call(one, &Stub::RemoveGame, kEve, {{"undo", true}});
  EXPECT_EQ(code, grpc::RESOURCE_EXHAUSTED);
}

TEST_F(Hosting, AnInvitationIsCancelledOrElseDeletedAfterAWeek) {
  seat_both();
  invite("one-that-is-cancelled");
  invite("one-that-is-forgotten");
  ASSERT_EQ(act(kEve, {{"id", "one-that-is-cancelled"}, {"cancel", true}}), grpc::OK);
  EXPECT_EQ(call(one, &Stub::JoinGame, kBob, {{"id", "one-that-is-cancelled"}}).side(), "");
  EXPECT_THAT(listed(kEve), ElementsAre("one-that-is-forgotten"));
  for (const std::string& each : store().call({"ZRANGE", "ludus:games:invitations", "0", "-1"}))
    store().call({"ZINCRBY", "ludus:games:invitations", "-700000", each});
  EXPECT_TRUE(eventually([&] { return listed(kEve).empty(); }));
  EXPECT_THAT(store().call({"SMEMBERS", "ludus:games:all"}), ElementsAre(id));
}

TEST_F(Hosting, APageOfLongGamesIsShortAndTheNextGoesOn) {
  const Replica roomy(redis.address(), {});
  const Record record = random_game(game("go19"), 1);
  nlohmann::json kept = {{"position", {{"game", "go19"}, {"moves", split(moves_of(record))}}},
                         {"seats", {{{"name", "A"}}, {{"name", "B"}}}}};
  for (int i = 0; i < 80; ++i) {
    kept["id"] = fmt::format("a-long-game-{}", i);
    call(roomy, &Stub::KeepGame, kAda, {{"game", kept}});
  }
  std::set<std::string> ids;
  std::uint32_t from = 0;
  do {
    const auto page = call(roomy, &Stub::SearchGames, kAda, {{"from", from}});
    EXPECT_LT(page.ByteSizeLong(), 80'000);
    for (const v1::HostedGame& each : page.games()) ids.insert(each.id());
    from = page.next();
  } while (from > 0);
  EXPECT_EQ(ids.size(), 80);
}

// By default a server hangs up at the third keepalive.
TEST_F(Hosting, AWatchOutlastsItsClientsKeepalives) {
  seat_both();
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 1000);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  one.stub = v1::GameService::NewStub(grpc::CreateCustomChannel(
      one.server.address().text(), grpc::InsecureChannelCredentials(), arguments));
  Watcher watcher(one, id);
  ASSERT_TRUE(watcher.next());
  pause(Seconds(7), {});
  ASSERT_EQ(act(kBob, {{"resign", true}}), grpc::OK);
  EXPECT_TRUE(watcher.next());
}

TEST_F(Hosting, AClockWaitsForAMoverWhoseGatewayHasEnded) {
  seat_both({{"time_control", {{"main_seconds", 1}}}});
  two.games.stop();
  ASSERT_EQ(act(kAda, {{"move", "e4"}}), grpc::OK);
  pause(Seconds(2), {});
  const v1::HostedGame seen = call(one, &Stub::JoinGame, kBob, {}).game();
  EXPECT_FALSE(seen.has_end());
  EXPECT_EQ(seen.turn_seconds(), 0);
}

TEST_F(Hosting, EachLimitRefuses) {
  seat_both();
  Watcher first(one, id);
  ASSERT_TRUE(first.next());
  Watcher second(one, id);
  EXPECT_FALSE(second.next());
  EXPECT_EQ(second.stream->Finish().error_code(), grpc::RESOURCE_EXHAUSTED);
  EXPECT_TRUE(Watcher(one, id, kBob).next());
  EXPECT_TRUE(eventually([&] {
    for (int i = 0; i < 10 && code == grpc::OK; ++i) act(kBob, {{"offer", "OFFER_KIND_DRAW"}});
    return code == grpc::RESOURCE_EXHAUSTED;
  }));

  const auto create = [&](const Replica& replica) {
    call(replica, &Stub::CreateGame, kEve, {{"id", ""}, {"position", {{"game", "go9"}}}});
    return code;
  };
  EXPECT_EQ(create(two), grpc::OK);
  EXPECT_EQ(create(two), grpc::OK);
  EXPECT_EQ(create(two), grpc::RESOURCE_EXHAUSTED);
  EXPECT_EQ(create(one), grpc::RESOURCE_EXHAUSTED);
  call(one, &Stub::RemoveGame, kEve, {{"id", listed(kEve).at(0)}});
  EXPECT_EQ(create(one), grpc::OK);
}

}  // namespace
}  // namespace ludus::test
