#include "io/text/output_file.hpp"

#include <gmock/gmock.h>

#include <system_error>

#include "io/files.hpp"

namespace spinbound {
namespace {

void write_whole(const std::string& path, std::string_view text) {
  OutputFile file(path);
  file.write(text);
  file.commit();
}

TEST(OutputFile, AppearsOnlyOnCommit) {
  ScratchFolder folder;
  OutputFile file(folder.path("out"));
  EXPECT_EQ(folder.file_count(), 0);
  file.write("new");
  EXPECT_FALSE(std::filesystem::exists(folder.path("out")));
  file.commit();
  EXPECT_EQ(contents_of(folder.path("out")), "new");
  EXPECT_EQ(folder.file_count(), 1);
}

TEST(OutputFile, LeavesTheOldFileWithoutACommit) {
  ScratchFolder folder;
  const std::string path = folder.write("out", "old");
  OutputFile(path).write("new");
  EXPECT_EQ(contents_of(path), "old");
  EXPECT_EQ(folder.file_count(), 1);
}

TEST(OutputFile, KeepsLinksAndPermissions) {
  namespace fs = std::filesystem;
  ScratchFolder folder;
  const std::string path = folder.write("out", "old");
  const fs::perms owner_only = fs::perms::owner_read | fs::perms::owner_write;
  fs::permissions(path, owner_only);
  fs::create_symlink("out", folder.path("link"));
  write_whole(folder.path("link"), "new");
  EXPECT_EQ(contents_of(path), "new");
  EXPECT_EQ(fs::status(path).permissions(), owner_only);
}

TEST(OutputFile, RefusesABadPathAtOnce) {
  ScratchFolder folder;
  EXPECT_THROW(OutputFile{folder.path("absent/out")}, InputError);
  EXPECT_THROW(OutputFile{folder.path()}, InputError);
}

TEST(OutputFile, ReportsAFullDisk) {
  if (!std::filesystem::exists("/dev/full")) GTEST_SKIP() << "there is no /dev/full";
  EXPECT_THAT([] { write_whole("/dev/full", "text"); },
              testing::ThrowsMessage<std::system_error>(
                  testing::HasSubstr("/dev/full: cannot write: No space left")));
}

}  // namespace
}  // namespace spinbound
