#include <zmq.hpp>

#include "core/cluster/game_receiver.h"
#include "core/cluster/game_sender.h"
#include "core/cluster/new_keys.h"
#include "core/util/text.h"
#include "core/util/threads.h"
#include "learner/game_ingest.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

class GameStream : public testing::Test {
 protected:
  void start(const GameSender::Options& options) {
    sender.emplace(address, options);
    threads.spawn([&](const std::stop_token& stop) { sender->pump(stop); });
  }
  void start_learner(const GameReceiver::Options& options = {}) {
    ingest.emplace(address, options, store, monitor);
    threads.spawn([&](const std::stop_token& stop) { ingest->run(stop); });
  }

  const Game& connect4 = game("connect4");
  Scratch folder;
  Address address = free_address();
  ReplayBuffer store{folder / "games.log", connect4, {}};
  Monitor monitor{"learner", std::nullopt};
  std::optional<GameIngest> ingest;
  std::optional<GameSender> sender;
  ThreadGroup threads;
};

TEST_F(GameStream, UnacknowledgedGamesAreResentAfterALearnerCrash) {
  start({.resend_after = Seconds(0.05)});
  for (int i = 0; i < 200; ++i) sender->send(random_game(connect4, i), {});
  {
    GameReceiver doomed(address, {});
    ASSERT_TRUE(eventually([&] { return !doomed.receive(Seconds(0.1)).games.empty(); }));
  }
  start_learner();
  ASSERT_TRUE(sender->drain(Seconds(120)));
  EXPECT_EQ(store.totals().games(), 200);
  EXPECT_EQ(sender->counts().stored, 200);
  EXPECT_GT(sender->counts().resent, 0);
}

TEST_F(GameStream, AReceiptForALaterGameBringsALostOneAgainWithoutWaiting) {
  GameReceiver forgetful(address, {});
  start({.resend_after = Seconds(1e6)});
  for (int i = 0; i < 2; ++i) sender->send(random_game(connect4, i), {});
  int arrivals = 0;
  EXPECT_TRUE(eventually([&] {
    for (const auto& [name, games] : forgetful.receive(Seconds(0.01)).games) {
      for (const Record& record : games) {
        if (arrivals++ > 0) forgetful.answer(name, store.take({record}));
      }
    }
    return store.totals().games() == 2;
  }));
}

TEST_F(GameStream, AFullOutboxHoldsTheActorBack) {
  start({.outbox_bytes = 1});
  threads.spawn([&](const std::stop_token& stop) {
    for (int i = 0; i < 20; ++i) sender->send(random_game(connect4, i), stop);
  });
  ASSERT_TRUE(eventually([&] { return sender->counts().longest_wait > Seconds(0.2); }));
  EXPECT_EQ(sender->counts().unanswered, 1);
  start_learner();
  EXPECT_TRUE(eventually([&] { return store.totals().games() == 20; }));
}

TEST_F(GameStream, StrayMessagesAndUnsoundGamesHarmNothing) {
  start_learner();
  zmq::context_t context;
  zmq::socket_t stranger(context, zmq::socket_type::dealer);
  stranger.connect("tcp://" + address.text());
  for (const std::string_view junk : {"", "GET / HTTP/1.1", "\x0a\xff"})
    stranger.send(zmq::buffer(junk));
  stranger.send(zmq::buffer(std::string(kLargestRecord + 1, 0)));
  start({});
  Record illegal = random_game(connect4, 1);
  illegal.set_moves(3, 99);
  Record endless = random_game(connect4, 4);
  endless.mutable_search()->add_values(NAN);
  endless.mutable_search()->add_policy_sizes(0);
  for (const Record& record :
       {illegal, endless, random_game(game("go5"), 2), random_game(connect4, 3)})
    sender->send(record, {});
  ASSERT_TRUE(sender->drain(Seconds(120)));
  EXPECT_EQ(sender->counts().refused, 3);
  EXPECT_EQ(store.totals().games(), 1);
  EXPECT_TRUE(eventually([&] { return monitor.counter("stray_messages_total", "").Value() == 3; }));
  EXPECT_TRUE(
      eventually([&] { return monitor.counter("oversized_messages_total", "").Value() == 1; }));
}

TEST_F(GameStream, AMessageOfManyFramesIsCutOffLongBeforeItsEnd) {
  start_learner();
  zmq::context_t context;
  zmq::socket_t stranger(context, zmq::socket_type::dealer);
  stranger.set(zmq::sockopt::linger, 0);
  stranger.connect("tcp://" + address.text());
  zmq::message_t frame(1 << 20);
  for (int left = 4000; left >= 0; --left) {
    zmq::message_t shared;
    shared.copy(frame);
    stranger.send(shared, left > 0 ? zmq::send_flags::sndmore : zmq::send_flags::none);
  }
  EXPECT_TRUE(
      eventually([&] { return monitor.counter("oversized_messages_total", "").Value() == 1; }));
  EXPECT_EQ(monitor.counter("stray_messages_total", "").Value(), 0);
  start({});
  sender->send(random_game(connect4, 1), {});
  EXPECT_TRUE(sender->drain(Seconds(120)));
}

TEST_F(GameStream, ALearnerListensOnAnyNameOfItsAddress) {
  address.host = "LocalHost";
  start_learner();
  address.host = kLoopback;
  start({});
  sender->send(random_game(connect4, 1), {});
  EXPECT_TRUE(sender->drain(Seconds(120)));
}

TEST_F(GameStream, GamesOfAnotherRunAreCountedAndDropped) {
  start_learner({.run_name = "ours", .run_id = "1"});
  start({.run_name = "ours"});
  sender->send(random_game(connect4, 1), {}, "1");
  sender->send(random_game(connect4, 2), {}, "2");
  GameSender neighbour(address, {.run_name = "theirs"});
  neighbour.send(random_game(connect4, 3), {});
  ThreadGroup link;
  link.spawn([&](const std::stop_token& stop) { neighbour.pump(stop); });
  ASSERT_TRUE(sender->drain(Seconds(120)) && neighbour.drain(Seconds(120)));
  EXPECT_EQ(sender->counts().refused + neighbour.counts().refused, 2);
  EXPECT_EQ(store.totals().games(), 1);
  EXPECT_TRUE(eventually([&] { return monitor.counter("foreign_games_total", "").Value() >= 2; }));
}

TEST_F(GameStream, OnlyAnActorWithTheRightKeysIsHeard) {
  auto ours = new_keys({});
  auto theirs = new_keys({});
  start_learner({{ours[key::kLearnerSecret], {std::string(trim(ours[key::kActorPublic]))}}});
  for (const StreamKeys& keys : {StreamKeys(),
                                 {theirs[key::kActorSecret], {ours[key::kLearnerPublic]}},
                                 {ours[key::kActorSecret], {theirs[key::kLearnerPublic]}}}) {
    GameSender stranger(address, {.keys = keys});
    stranger.send(random_game(connect4, 1), {});
    ThreadGroup link;
    link.spawn([&](const std::stop_token& stop) { stranger.pump(stop); });
    ASSERT_TRUE(eventually([&] { return stranger.counts().turned_away; }));
    EXPECT_EQ(stranger.counts().unanswered, 1);
  }
  start({.keys = {ours[key::kActorSecret], {ours[key::kLearnerPublic]}}});
  sender->send(random_game(connect4, 2), {});
  ASSERT_TRUE(sender->drain(Seconds(120)));
  EXPECT_EQ(store.totals().games(), 1);
  EXPECT_TRUE(
      eventually([&] { return monitor.counter("failed_handshakes_total", "").Value() >= 3; }));
}

}  // namespace
}  // namespace ludus::test
