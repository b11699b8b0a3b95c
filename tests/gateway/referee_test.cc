#include "gateway/hosting/referee.h"

#include "core/util/proto_json.h"
#include "gateway/hosting/new_games.h"
#include "gateway/service/status.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

constexpr Side kFirst = Side::kFirst;
constexpr Side kSecond = Side::kSecond;

// The time is whatever the test says that it is.
class Refereeing : public testing::Test {
 protected:
  void start(const std::string& name, const std::string& position = "",
             std::string_view clock = "") {
    v1::CreateGameRequest request;
    request.set_secret("the first player's");
    request.set_side(std::string(game(name).name_of(kFirst)));
    request.mutable_position()->set_game(name);
    request.mutable_position()->set_start(position);
    if (!clock.empty()) from_json_text(clock, *request.mutable_time_control());
    stored = hosting::new_game(request, {request.position(), game(name)});
    referee().seat("second");
  }

  hosting::Referee referee() {
    const v1::Position& position = stored.game().position();
    return {stored, {position, game(position.game())}, {now, heard}};
  }

  // The refusal, or nothing.
  std::string act(Side side, std::string_view json, std::optional<int> turn = std::nullopt) {
    v1::ActRequest request;
    from_json_text(json, request);
    request.set_turn(turn.value_or(stored.game().turn()));
    try {
      referee().act(side, request);
      return "";
    } catch (const std::runtime_error& error) {
      return error.what();
    }
  }

  void play(Side side, const std::string& move, double seconds = 0) {
    now += seconds;
    ASSERT_FALSE(referee().check_time());
    ASSERT_EQ(act(side, R"({"move": ")" + move + "\"}"), "");
  }

  const auto& moves() const { return stored.game().position().moves(); }
  const v1::Seat& seat(Side side) const { return stored.game().seats(index_of(side)); }
  std::string ending() const {
    return stored.game().end().winner() + ": " + stored.game().end().reason();
  }

  v1::StoredGame stored;
  double now = 100;
  std::optional<double> heard;
};

TEST_F(Refereeing, AMoveThatIsSentTwiceCountsOnce) {
  start("connect4");
  EXPECT_THAT(act(kSecond, R"({"move": "4"})"), HasSubstr("black's turn"));
  play(kFirst, "4");
  EXPECT_EQ(act(kFirst, R"({"move": "4"})", 0), "");
  play(kSecond, "4");
  EXPECT_EQ(act(kFirst, R"({"move": "4"})", 0), "");
  EXPECT_THAT(act(kFirst, R"({"move": "5"})", 0), HasSubstr("moved on"));
  EXPECT_THAT(act(kFirst, R"({"move": "9"})"), HasSubstr("9"));
  EXPECT_THAT(act(kFirst, R"({"resign": false})"), HasSubstr("no action"));
  EXPECT_THAT(moves(), ElementsAre("4", "4"));
}

TEST_F(Refereeing, OnlyTheOtherSideCanAcceptAnOffer) {
  start("chess");
  EXPECT_THAT(act(kFirst, R"({"offer": "OFFER_KIND_TAKE_BACK"})"), HasSubstr("no move"));
  play(kFirst, "e4");
  play(kSecond, "e5");
  ASSERT_EQ(act(kFirst, R"({"offer": "OFFER_KIND_TAKE_BACK"})"), "");
  EXPECT_THAT(act(kFirst, R"({"accept": "OFFER_KIND_TAKE_BACK"})"), HasSubstr("no such offer"));
  EXPECT_THAT(act(kSecond, R"({"accept": "OFFER_KIND_DRAW"})"), HasSubstr("no such offer"));
  ASSERT_EQ(act(kSecond, R"({"accept": "OFFER_KIND_TAKE_BACK"})"), "");
  EXPECT_THAT(moves(), IsEmpty());
  // The first move, arriving again, must not be played again.
  EXPECT_EQ(act(kFirst, R"({"move": "e4"})", 0), "");
  EXPECT_THAT(moves(), IsEmpty());

  ASSERT_EQ(act(kFirst, R"({"offer": "OFFER_KIND_DRAW"})"), "");
  play(kFirst, "d4");
  EXPECT_TRUE(stored.game().has_offer());
  play(kSecond, "d5");
  EXPECT_THAT(act(kSecond, R"({"accept": "OFFER_KIND_DRAW"})"), HasSubstr("no such offer"));
  EXPECT_THAT(act(kSecond, R"({"offer": "OFFER_KIND_REMATCH"})"), HasSubstr("not over"));
  ASSERT_EQ(act(kSecond, R"({"offer": "OFFER_KIND_DRAW"})"), "");
  ASSERT_EQ(act(kFirst, R"({"accept": "OFFER_KIND_DRAW"})"), "");
  EXPECT_EQ(ending(), "draw: agreement");
  EXPECT_THAT(act(kFirst, R"({"resign": true})"), HasSubstr("is over"));
}

TEST_F(Refereeing, TheClockStartsAfterTheFirstMoveAndEarnsIncrements) {
  start("chess", "", R"({"main_seconds": 60, "increment_seconds": 2})");
  play(kFirst, "e4", 500);
  play(kSecond, "e5", 10);
  EXPECT_EQ(seat(kFirst).seconds(), 60);
  EXPECT_EQ(seat(kSecond).seconds(), 52);
  EXPECT_EQ(hosting::view_of(stored, {now + 7}).turn_seconds(), 7);
  now += 59.9;
  EXPECT_FALSE(referee().check_time());
  now += 0.2;
  EXPECT_TRUE(referee().check_time());
  EXPECT_EQ(ending(), "black: out of time");
}

TEST_F(Refereeing, CrossedOffersOfADrawAreADraw) {
  start("chess");
  play(kFirst, "e4");
  play(kSecond, "e5");
  ASSERT_EQ(act(kFirst, R"({"offer": "OFFER_KIND_DRAW"})"), "");
  EXPECT_THAT(act(kSecond, R"({"offer": "OFFER_KIND_TAKE_BACK"})"), HasSubstr("awaits its answer"));
  ASSERT_EQ(act(kSecond, R"({"offer": "OFFER_KIND_DRAW"})"), "");
  EXPECT_EQ(ending(), "draw: agreement");
}

TEST_F(Refereeing, ARefusalIsToldUntilTheNextMoveButAWithdrawalIsNot) {
  start("chess");
  for (const Side side : {kFirst, kSecond}) {
    ASSERT_EQ(act(kFirst, R"({"offer": "OFFER_KIND_DRAW"})"), "");
    ASSERT_EQ(act(side, R"({"decline": true})"), "");
    EXPECT_EQ(stored.game().declined().side(), side == kFirst ? "" : "white");
  }
  play(kFirst, "e4");
  EXPECT_FALSE(stored.game().has_declined());
  EXPECT_THAT(act(kFirst, R"({"cancel": true})"), HasSubstr("has been taken"));
}

TEST_F(Refereeing, ATakeBackSetsBothClocksBack) {
  start("chess", "", R"({"main_seconds": 60, "increment_seconds": 30})");
  play(kFirst, "e4");
  play(kSecond, "e5", 10);
  play(kFirst, "Nf3", 5);
  play(kSecond, "Nc6", 2);
  now += 20;
  ASSERT_EQ(act(kFirst, R"({"offer": "OFFER_KIND_TAKE_BACK"})"), "");
  ASSERT_EQ(act(kSecond, R"({"accept": "OFFER_KIND_TAKE_BACK"})"), "");
  EXPECT_EQ(seat(kFirst).seconds(), 60);
  EXPECT_EQ(seat(kSecond).seconds(), 80);
  EXPECT_EQ(referee().running_clock()->deadline, now + 60);
}

// An outage is longer than all of the mover's periods, and may begin before its turn does.
TEST_F(Refereeing, OutagesAtRandomMomentsCostNoTime) {
  start("go19", "", R"({"main_seconds": 20, "periods": 2, "period_seconds": 10})");
  const Record record = random_game(game("go19"), 1);
  const auto state = game("go19").start("");
  std::array<double, 2> left = {20, 20};
  Rng rng(1);
  for (int ply = 0; ply < 100; state->play(move_at(record, ply++))) {
    const Side mover = state->to_move();
    const double before = 4 * rng.unit();
    const double after = 4 * rng.unit();
    const bool was_cut_off = before < 1;
    now += was_cut_off ? 0 : before;
    heard = now - (was_cut_off ? before : 0);
    now += 1 + 55 * rng.unit();
    ASSERT_FALSE(referee().check_time());
    ASSERT_TRUE(referee().hear(mover, std::to_string(ply), /*watches=*/true));
    heard.reset();
    play(mover, state->name_of(move_at(record, ply)), after);
    double& own = left[index_of(mover)];
    if (ply > 0) own = std::max(0.0, own - (was_cut_off ? 0 : before) - after);
    EXPECT_NEAR(seat(mover).seconds(), own, 1e-6);
    EXPECT_EQ(seat(mover).periods(), 2);
  }
}

TEST_F(Refereeing, APlayerWhoNeverComesBackStillRunsOutOfTime) {
  start("chess", "", R"({"main_seconds": 5})");
  play(kFirst, "e4");
  heard = now;
  now += 64;
  EXPECT_FALSE(referee().check_time());
  now += 2;
  EXPECT_TRUE(referee().check_time());
}

TEST_F(Refereeing, RunningOutOfTimeIsADrawAgainstTooLittleToWin) {
  for (const auto& [fen, winner] :
       std::map<std::string, std::string>{{"4k3/q7/8/8/8/8/8/4K3 w - - 0 1", "draw"},
                                          {"4k3/q7/8/8/8/8/8/N3K3 w - - 0 1", "draw"},
                                          {"4k3/p7/8/8/8/8/8/N3K3 w - - 0 1", "white"},
                                          {"4k3/q7/8/8/8/8/P7/4K3 w - - 0 1", "white"}}) {
    start("chess", fen, R"({"main_seconds": 5})");
    play(kFirst, "Ke2");
    now += 6;
    ASSERT_TRUE(referee().check_time());
    EXPECT_EQ(stored.game().end().winner(), winner) << fen;
  }
}

TEST_F(Refereeing, AByoYomiPeriodIsLostOnlyIfAMoveUsesAllOfIt) {
  start("go9", "", R"({"main_seconds": 10, "periods": 3, "period_seconds": 30})");
  play(kFirst, "E5");
  play(kSecond, "C3", 39);
  EXPECT_EQ(seat(kSecond).seconds(), 0);
  EXPECT_EQ(seat(kSecond).periods(), 3);
  play(kFirst, "G7");
  play(kSecond, "C7", 61);
  EXPECT_EQ(seat(kSecond).periods(), 1);
  play(kFirst, "G3");
  EXPECT_EQ(referee().running_clock()->deadline, now + 30);
}

TEST_F(Refereeing, BothSidesMustAgreeOnTheSameDeadStones) {
  start("go5", "komi=0.5 black=C1,C2,C3,C4,C5 white=D1,D2,D3,D4,D5,A3", R"({"main_seconds": 9})");
  for (int again = 0; again < 2; ++again) {
    if (again > 0) {
      ASSERT_EQ(act(kSecond, R"({"play_on": true})"), "");
    }
    EXPECT_THAT(act(kFirst, R"({"accept_count": true})"), HasSubstr("not being counted"));
    play(kFirst, "pass");
    play(kSecond, "pass");
  }
  EXPECT_EQ(stored.game().running(), "");
  stored.mutable_game()->mutable_dead()->clear_cells();
  const int turn = static_cast<int>(stored.game().turn());
  ASSERT_EQ(act(kSecond, R"({"accept_count": true})"), "");
  ASSERT_EQ(act(kFirst, R"({"toggle_dead": 10})"), "");
  EXPECT_THAT(stored.game().dead().cells(), ElementsAre(10));
  EXPECT_THAT(act(kSecond, R"({"accept_count": true})", turn), HasSubstr("moved on"));
  ASSERT_EQ(act(kFirst, R"({"accept_count": true})"), "");
  EXPECT_FALSE(stored.game().has_end());
  ASSERT_EQ(act(kSecond, R"({"accept_count": true})"), "");
  EXPECT_EQ(ending(), "black: two passes");
  EXPECT_EQ(stored.game().end().margin(), 4.5);
}

TEST_F(Refereeing, AForcedPassIsPlayedAndTakenBackWithItsMove) {
  start("othello");
  for (int ply = 0; const char* move : {"d3", "c3", "b3", "b2", "f5", "a3", "a1", "c1"})
    play(ply++ % 2 == 0 ? kFirst : kSecond, move);
  EXPECT_EQ(moves()[8], "pass");
  ASSERT_EQ(act(kFirst, R"({"offer": "OFFER_KIND_TAKE_BACK"})"), "");
  ASSERT_EQ(act(kSecond, R"({"accept": "OFFER_KIND_TAKE_BACK"})"), "");
  EXPECT_EQ(moves().size(), 6);
}

}  // namespace
}  // namespace ludus::test
