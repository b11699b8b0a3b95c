#include "core/util/clock.h"
#include "core/util/text.h"
#include "core/util/threads.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

TEST(Hash, NeverChanges) {
  EXPECT_EQ(checksum("123456789"), 0xcbf43926);
  EXPECT_THAT(sha256_hex("abc"), testing::StartsWith("ba7816bf8f01cfea"));
  EXPECT_EQ(mix(0x9e3779b97f4a7c15), 0xe220a8397b1dcdaf);
}

TEST(Duration, ReadsUnitsAndRefusesTheRest) {
  EXPECT_EQ(parse_duration("1h30m"), Seconds(5400));
  EXPECT_EQ(parse_duration("2.5s"), Seconds(2.5));
  for (const char* bad : {"", "m", "-5m", "10x", "0s"})
    EXPECT_NE(complaint([&] { parse_duration(bad); }), "no complaint") << bad;
}

TEST(Text, CannotDriveATerminal) {
  const std::string shown = printable("a\x1b[2J\nb\xff é");
  EXPECT_EQ(shown.find_first_of("\x1b\n\xff"), std::string::npos);
  EXPECT_THAT(shown, HasSubstr("é"));
}

TEST(Files, ALockExcludesOthersUntilItIsDropped) {
  const Scratch folder;
  std::optional<File> lock = try_lock(folder / "lock");
  ASSERT_TRUE(lock);
  EXPECT_FALSE(try_lock(folder / "lock"));
  EXPECT_TRUE(is_locked(folder / "lock"));
  lock.reset();
  EXPECT_FALSE(is_locked(folder / "lock"));
}

TEST(ThreadGroup, OneFailureStopsTheOthersAndIsThrown) {
  ThreadGroup group;
  group.spawn([](const std::stop_token& stop) { pause(Seconds(1e6), stop); });
  group.spawn([](const std::stop_token&) { throw std::logic_error("broken"); });
  EXPECT_THROW(group.join(), std::logic_error);
}

}  // namespace
}  // namespace ludus::test
