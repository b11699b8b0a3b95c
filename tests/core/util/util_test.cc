#include "core/util/cgroup.h"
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

CgroupLimits limits_under(const std::map<std::string, std::string>& files) {
  const Scratch root;
  for (const auto& [name, text] : files) {
    make_folders((root / name).parent_path());
    root.write(name, text);
  }
  return cgroup_limits(root.path());
}

TEST(Cgroup, Version2TakesTheTightestOfAGroupAndItsParents) {
  const CgroupLimits limits = limits_under({{"proc/self/cgroup", "0::/pod/role\n"},
                                            {"sys/fs/cgroup/pod/cpu.max", "150000 100000\n"},
                                            {"sys/fs/cgroup/pod/memory.max", "max\n"},
                                            {"sys/fs/cgroup/pod/role/cpu.max", "max 100000\n"},
                                            {"sys/fs/cgroup/pod/role/memory.max", "4096\n"}});
  EXPECT_EQ(limits.cores, 1.5);
  EXPECT_EQ(limits.bytes, 4096);
}

TEST(Cgroup, Version1IsFoundWhereAContainerMountsIt) {
  std::map<std::string, std::string> files = {
      {"proc/self/cgroup", "9:memory:/kubepods/a\n4:cpu,cpuacct:/kubepods/a\n0::/\n"},
      {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "200000\n"},
      {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n"},
      {"sys/fs/cgroup/memory/memory.limit_in_bytes", "8192\n"}};
  EXPECT_EQ(limits_under(files).cores, 2);
  EXPECT_EQ(limits_under(files).bytes, 8192);
  files["sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us"] = "-1\n";
  EXPECT_EQ(limits_under(files).cores, INFINITY);
}

}  // namespace
}  // namespace ludus::test
