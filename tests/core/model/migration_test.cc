#include "core/model/migration.h"

#include "core/players/net_search.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

Model shipped(const std::string& name) {
  const std::string bytes = read_model_file(name);
  return Model::parse(bytes, game(game_of_model(bytes)));
}

// The shipped files have versions 1 and 2.
TEST(Migration, FindsTheSettingsAndPropertiesOfEveryShippedModel) {
  for (const auto& [file, bytes] : shipped_models()) {
    SCOPED_TRACE(file);
    const Model model = shipped(Path(file).stem());
    EXPECT_TRUE(model.properties.trained && model.properties.network && model.calibration);
    EXPECT_EQ(model.properties.search.has_value(), file.starts_with("go"));
    EXPECT_EQ(model.properties.precision,
              model.has_policy() ? Precision::kInt8 : Precision::kInt16);
    EXPECT_EQ(Model::parse(model.serialize(), *model.game).serialize(), model.serialize());
  }
}

TEST(Migration, AnImportOfKataGosGetsWhatItsOriginStoodFor) {
  for (const char* step : {"0", "5"}) {
    TensorFile file = TensorFile::parse(read_model_file("go9"));
    ASSERT_NE(file.entry("format_version"), std::to_string(kModelVersion));
    file.metadata["imported_from"] = "KataGo b6c96";
    file.metadata["step"] = step;
    const ModelProperties properties = Model::from_file(file, game("go9")).properties;
    EXPECT_TRUE(properties.frozen_norms && properties.search);
    EXPECT_EQ(properties.precision, Precision::kInt16);
    EXPECT_EQ(properties.lead_assumes_result, *step == '0');
  }
}

TEST(ModelProperties, AreWhatTheFileStatesWhateverItsCredit) {
  TensorFile file = tiny_model(game("go5"))->to_file();
  file.metadata["imported_from"] = "KataGo b6c96";
  file.metadata["teacher"] = "gtp:gnugo";
  const Model credited = Model::from_file(file, game("go5"));
  EXPECT_FALSE(credited.properties.frozen_norms || credited.properties.search ||
               credited.properties.lead_assumes_result);

  file.metadata["search.exploration"] = "2.5";
  file.metadata["network.blocks"] = "7";
  const Model edited = Model::from_file(file, game("go5"));
  EXPECT_EQ(net_search::usual_parameters(edited).exploration, 2.5);
  EXPECT_FALSE(edited.properties.network);
  file.metadata["trained"] = "maybe";
  EXPECT_THAT(complaint([&] { Model::from_file(file, game("go5")); }),
              HasSubstr("trained must be true or false"));
}

}  // namespace
}  // namespace ludus::test
