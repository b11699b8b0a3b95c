#include "core/cluster/keys.h"

#include "tests/support/processes.h"

namespace ludus::test {
namespace {

class KeyFolder : public testing::Test {
 protected:
  void SetUp() override { ASSERT_EQ(run_ludus({"keys", folder.path()}).status, 0); }

  Scratch folder;
  Keys keys{folder.path(), false};
  Address everywhere{"0.0.0.0", 1};
};

TEST_F(KeyFolder, IsPrivateLocksBothDoorsAndIsNeverWrittenOver) {
  using std::filesystem::perms;
  for (const auto& file : std::filesystem::directory_iterator(folder.path()))
    EXPECT_EQ(file.status().permissions(), perms::owner_read | perms::owner_write);
  EXPECT_TRUE(keys.of_learner(everywhere).locked());
  EXPECT_TRUE(keys.of_gateway(everywhere).locked());
  const std::string password = keys.secret(key::kRedisPassword);
  EXPECT_EQ(run_ludus({"keys", folder.path()}).status, 2);
  EXPECT_EQ(keys.secret(key::kRedisPassword), password);
  EXPECT_EQ(run_ludus({"keys", folder / "new", "--host", "a,DNS:b"}).status, 2);
}

TEST_F(KeyFolder, ADoorWithoutItsKeysOpensOnlyOnLoopbackOrWhenTold) {
  remove(folder / key::kTokens);
  EXPECT_THAT(complaint([&] { keys.of_gateway(everywhere); }), HasSubstr("--insecure"));
  EXPECT_THAT(complaint([&] { Keys().of_learner({"::", 1}); }), HasSubstr("--insecure"));
  for (const char* host : {"127.0.0.1", "127.1.2.3", "localhost", "::1"})
    EXPECT_FALSE(Keys().of_learner({host, 1}).locked());
  EXPECT_FALSE(Keys({}, true).of_learner(everywhere).locked());
}

TEST_F(KeyFolder, TheRolesRefuseAnOpenDoor) {
  for (const auto& [role, flag] :
       {std::pair("learner", "--listen"), {"gateway", "--grpc"}, {"train", "--grpc"}}) {
    const Finished result = run_ludus({role, "connect4", flag, "0.0.0.0:0"});
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.err, HasSubstr("beyond loopback"));
  }
}

TEST_F(KeyFolder, ABrokenKeyIsNamedButNotShown) {
  folder.write(key::kActorSecret, "hunter2");
  EXPECT_THAT(complaint([&] { keys.of_actor(); }),
              testing::AllOf(HasSubstr(key::kActorSecret), testing::Not(HasSubstr("hunter2"))));
  remove(folder / key::kActorPublic);
  EXPECT_THAT(complaint([&] { keys.of_learner({}); }), HasSubstr("actor-public-keys is missing"));
  folder.write(key::kTokens, "\n");
  EXPECT_THAT(complaint([&] { keys.of_gateway({}); }), HasSubstr("is empty"));
}

TEST_F(KeyFolder, TokensMayBeSavedAsOnWindows) {
  folder.write(key::kTokens, "\xef\xbb\xbfone\r\ntwo\r\n");
  const GatewayKeys gateway = keys.of_gateway({});
  for (const char* header : {"Bearer one", "bearer two"}) EXPECT_TRUE(gateway.admits(header));
  for (const char* header : {"", "one", "Bearer ", "Bearer on", "Basic one", "Bearer one two"})
    EXPECT_FALSE(gateway.admits(header)) << header;
}

}  // namespace
}  // namespace ludus::test
