#include "cli/arguments/preset.h"

#include "core/config/preset_reader.h"
#include "core/config/settings.h"
#include "games/catalog.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

std::string complaint_about(std::string_view text, const std::vector<std::string>& overrides = {}) {
  return complaint([&] { read_preset(text, "my.toml", overrides); });
}

TEST(Preset, OverridesWinAndTheFileNamesIt) {
  const Preset preset = read_preset("game = 'go9'\n[network]\nblocks = 2\nfilters = 16",
                                    "dir/my.toml", {"network.blocks=7", "gate.by=match"});
  EXPECT_EQ(preset.name, "my");
  EXPECT_EQ(preset.network.blocks, 7);
  EXPECT_EQ(preset.network.filters, 16);
  EXPECT_EQ(preset.gate.by, GateTest::kMatch);
}

TEST(Preset, AMisspeltKeyGetsItsLineAndTheNearestName) {
  EXPECT_EQ(complaint_about("game = 'go9'\n[network]\nfliters = 3"),
            "my.toml:3: unknown setting 'network.fliters'; did you mean network.filters?");
  EXPECT_THAT(complaint_about("game = 'go9'\n[training]\nreuse = 3"), HasSubstr("replay.reuse?"));
}

TEST(Preset, BadValuesAreNamed) {
  EXPECT_THAT(complaint_about("game = 'go9'\nnetwork.blocks = 900"),
              HasSubstr("my.toml:2: network.blocks must be from 0 to 80"));
  EXPECT_THAT(complaint_about("game = 'go9'\nnetwork.blocks = 1.5"), HasSubstr("whole number"));
  EXPECT_THAT(complaint_about("game = 'go9'\nreplay.reuse = nan"), HasSubstr("must be a number"));
  EXPECT_THAT(complaint_about("game = 'go9'", {"self_play.root=alpha"}), HasSubstr("gumbel, puct"));
  EXPECT_THAT(complaint_about("game = 'go9'\n[network"), HasSubstr("my.toml:2"));
  EXPECT_THAT(complaint_about("seed = 1"), HasSubstr("game is missing"));
}

TEST(Preset, EveryShippedOneLoadsAndReadsBack) {
  for (const std::string& name : cli::shipped_preset_names()) {
    const Preset preset = cli::PresetArguments{name}.load(shipped_games());
    EXPECT_EQ(preset.name, name);
    EXPECT_EQ(to_toml(read_preset(to_toml(preset), "other.toml")), to_toml(preset));
  }
}

}  // namespace
}  // namespace ludus::test
