// Dependencies point down only: reads the #include lines under src/.

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace spinbound {
namespace {

struct Layer {
  std::string_view folder;  ///< Below src/. It holds its subfolders, unless they are listed too.
  int depth;                ///< A file may include its own layer, and any that is deeper.
};

constexpr Layer kLayers[] = {
    {"study/", 0},     {"query/", 1},    {"schedule/", 2}, {"methods/", 3},    {"walk/", 4},
    {"eliminate/", 4}, {"chain/", 4},    {"flow/", 4},     {"theory/", 4},     {"search/", 4},
    {"sweep/", 4},     {"dense/", 4},    {"io/", 5},       {"io/formats/", 6}, {"io/tables/", 7},
    {"io/text/", 8},   {"generate/", 9}, {"model/", 10},   {"linear/", 11},    {"runtime/", 11},
    {"numeric/", 12},
};

/// The last listed folder that holds `path`, which is relative to src/.
std::optional<Layer> layer_of(std::string_view path) {
  std::optional<Layer> found;
  for (const Layer& layer : kLayers) {
    if (path.starts_with(layer.folder)) found = layer;
  }
  return found;
}

bool may_include(std::string_view file, std::string_view header) {
  if (header.find("..") != std::string_view::npos) return false;  // It would hide the folder.
  const std::optional<Layer> from = layer_of(file);
  const std::optional<Layer> to = layer_of(header);
  if (!from || !to) return true;  // A public header.
  return from->folder == to->folder || from->depth < to->depth;
}

std::vector<std::string> quoted_includes(const std::filesystem::path& path) {
  constexpr std::string_view kStart = "#include \"";
  std::vector<std::string> headers;
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    if (!line.starts_with(kStart)) continue;
    line.erase(0, kStart.size());
    headers.push_back(line.substr(0, line.find('"')));
  }
  return headers;
}

TEST(Layout, TheRuleRefusesUpwardAndSidewaysIncludes) {
  EXPECT_TRUE(may_include("io/formats/uai.cpp", "generate/distribution.hpp"));
  EXPECT_TRUE(may_include("methods/exact/exact.cpp", "methods/method.hpp"));
  EXPECT_TRUE(may_include("runtime/words.cpp", "spinbound/error.hpp"));
  EXPECT_FALSE(may_include("generate/tree.cpp", "io/text/words.hpp"));
  EXPECT_FALSE(may_include("io/text/words.cpp", "io/tables/cells.hpp"));
  EXPECT_FALSE(may_include("walk/tree.hpp", "eliminate/plan.hpp"));
  EXPECT_FALSE(may_include("walk/tree.hpp", "../eliminate/plan.hpp"));
}

TEST(Layout, IncludesPointDown) {
  const auto root = std::filesystem::path(__FILE__).parent_path() / "../src";
  int includes = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(root)) {
    if (!entry.is_regular_file()) continue;
    const std::string file = entry.path().lexically_relative(root).generic_string();
    EXPECT_TRUE(layer_of(file)) << "src/" << file << " is in no layer";
    for (const std::string& header : quoted_includes(entry.path())) {
      EXPECT_TRUE(may_include(file, header)) << "src/" << file << " includes " << header;
      ++includes;
    }
  }
  EXPECT_GT(includes, 100);
}

}  // namespace
}  // namespace spinbound
