// Replays the fuzzer's corpus, so that it stays meaningful and what it once found stays fixed.

#include <gtest/gtest.h>

#include "../../fuzz/targets.hpp"

namespace spinbound {
namespace {

TEST(FuzzCorpus, FilesNamedBadAreRefusedAndTheOthersAccepted) {
  using std::filesystem::directory_iterator;
  const auto corpus = std::filesystem::path(__FILE__).parent_path() / "../../fuzz/corpus";
  int files = 0;
  for (const auto& folder : directory_iterator(corpus)) {
    FuzzTarget target(folder.path().filename());
    for (const auto& file : directory_iterator(folder)) {
      SCOPED_TRACE(file.path());
      const std::string text = contents_of(file.path());
      EXPECT_NE(target.run(text), file.path().filename().string().starts_with("bad-"));
      target.run(text.substr(0, text.size() / 2));
      ++files;
    }
  }
  EXPECT_GT(files, 20);
}

}  // namespace
}  // namespace spinbound
