#include <archive.h>
#include <archive_entry.h>

#include "core/records/reader.h"
#include "games/catalog.h"
#include "tests/support/processes.h"

namespace ludus::test {
namespace {

using Files = std::vector<std::pair<std::string, std::string>>;
const std::string kGame = "(;SZ[9]PB[Zoë];B[ee];W[cc])";

std::string pack(const char* format, const char* filter, const Files& files) {
  std::string bytes(1 << 20, '\0');
  std::size_t used = 0;
  archive* writer = archive_write_new();
  archive_write_set_format_by_name(writer, format);
  if (filter) archive_write_add_filter_by_name(writer, filter);
  archive_write_open_memory(writer, bytes.data(), bytes.size(), &used);
  for (const auto& [name, content] : files) {
    archive_entry* entry = archive_entry_new();
    archive_entry_set_pathname(entry, name.c_str());
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_size(entry, std::ssize(content));
    archive_write_header(writer, entry);
    archive_write_data(writer, content.data(), content.size());
    archive_entry_free(entry);
  }
  archive_write_free(writer);
  return bytes.substr(0, used);
}

std::vector<FoundGame> games_under(const Path& path) {
  std::vector<FoundGame> games;
  read_games(path, shipped_games(), [&](FoundGame& found) { games.push_back(found); });
  return games;
}

TEST(Sources, EveryCompressionReadsLikeThePlainFile) {
  const Scratch folder;
  for (const char* filter : {"gzip", "bzip2", "xz", "zstd"}) {
    const auto games =
        games_under(folder.write("games", pack("raw", filter, {{"", kGame + kGame}})));
    ASSERT_EQ(games.size(), 2) << filter;
    EXPECT_EQ(moves_of(games[1].record), "E5 C7");
  }
}

TEST(Sources, ArchivesNestAndOtherFilesArePassedOver) {
  const Scratch folder;
  const std::string zip =
      pack("zip", nullptr,
           {{"a.sgf", kGame}, {"__MACOSX/._a.sgf", kGame}, {"README", "Nodes (;B[aa]) are moves"}});
  folder.write(
      "deep/all.tar.xz",
      pack("ustar", "xz", {{"inner.zip", zip}, {"b.sgf.gz", pack("raw", "gzip", {{"", kGame}})}}));
  const auto games = games_under(folder.path());
  ASSERT_EQ(games.size(), 2);
  EXPECT_THAT(games[0].place, testing::EndsWith("deep/all.tar.xz/inner.zip/a.sgf:1"));
}

TEST(Sources, ACutArchiveOrAForeignFileIsAnError) {
  const Scratch folder;
  const std::string whole = pack("ustar", "xz", Files(100, {"a.sgf", kGame}));
  EXPECT_THAT(complaint([&] { games_under(folder.write("cut.tar.xz", whole.substr(0, 150))); }),
              HasSubstr("cut.tar.xz: damaged or cut short"));
  std::string games;
  for (int i = 0; i < 20'000; ++i) games += "(;SZ[5]C[" + std::to_string(mix(i)) + "];B[aa])";
  const std::string packed = pack("raw", "gzip", {{"", games}});
  EXPECT_EQ(games_under(folder.write("whole.gz", packed)).size(), 20'000);
  EXPECT_THAT(complaint([&] { games_under(folder.write("cut.gz", packed.substr(0, 150'000))); }),
              HasSubstr("cut.gz: damaged or cut short"));
  EXPECT_THAT(complaint([&] { games_under(folder.write("letter", "Dear reader")); }),
              HasSubstr("no games in a known format"));
  EXPECT_THAT(complaint([&] { games_under(folder / "absent"); }), HasSubstr("cannot open"));
}

TEST(Sources, ByteOrderMarksAndUtf16ReadLikeUtf8) {
  const Scratch folder;
  std::string little = "\xff\xfe";
  std::string big;
  for (const char c : std::string("(;SZ[9]PB[Zo\xeb];B[ee])")) {
    little += {c, '\0'};
    big += {'\0', c};
  }
  for (const std::string& bytes : {little, big, "\xef\xbb\xbf" + kGame}) {
    EXPECT_EQ(games_under(folder.write("game.sgf", bytes)).at(0).record.first().name(), "Zoë");
  }
}

TEST(Transcripts, ABadLineIsSkippedWithItsPlace) {
  const auto games = games_in("# notes\n1212121\r\n4 4 5 0-1\n11111111\n44 | 55\n");
  ASSERT_EQ(games.size(), 4);
  EXPECT_EQ(games[0].record.result(), v1::RESULT_FIRST_WINS);
  EXPECT_EQ(games[1].record.result(), v1::RESULT_SECOND_WINS);
  EXPECT_EQ(games[2].place, "file:4");
  EXPECT_THAT(games[2].skip->detail, HasSubstr("move 7"));
  EXPECT_EQ(games[3].record.start(), "44");
  EXPECT_EQ(games[3].record.result(), v1::RESULT_UNSPECIFIED);
}

}  // namespace
}  // namespace ludus::test
