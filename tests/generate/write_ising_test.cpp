#include "io/formats/write_ising.hpp"

#include <gtest/gtest.h>

#include "io/files.hpp"
#include "model/model_data.hpp"
#include "spinbound/generate.hpp"

namespace spinbound {
namespace {

std::string ising_text_of(const Model& model) {
  std::string text;
  write_ising(model, [&](std::string_view piece) { text += piece; });
  return text;
}

TEST(WriteIsing, KeepsOrderLabelsPinsAndOffset) {
  const std::string text = ising_text_of(read_text(
      "J 7 \u00e9 0.1\nh 0 -2.2250738585072014e-308\npin 7 -1\nJ #a 7 1e300\noffset 2.5\n"));
  EXPECT_EQ(text,
            "h 7 0\nh \u00e9 0\nh 0 -2.2250738585072014e-308\nh #a 0\nJ 7 \u00e9 0.1\n"
            "J #a 7 1e+300\npin 7 -1\noffset 2.5\n");
  EXPECT_EQ(ising_text_of(read_text(text)), text);
  EXPECT_EQ(ising_text_of(Model()), "");
}

TEST(WriteIsing, ALargeModelReadsBackToTheLastBit) {
  const Model model = generate({"gnp:10000:2", "gaussian:1e-5", "gaussian:5", false, 1});
  const Model back = read_text(ising_text_of(model));
  EXPECT_EQ(data_of(back).field, data_of(model).field);
  EXPECT_TRUE(std::ranges::equal(data_of(back).edges, data_of(model).edges, [](Edge a, Edge b) {
    return a.u == b.u && a.v == b.v && a.coupling == b.coupling;
  }));
}

TEST(WriteIsing, RefusesALabelThatWouldNotReadBackBeforeItWrites) {
  for (const char* label : {"", "a b", "a\nb", "\xFF"}) {
    Model model = generate({"square:100"});
    model.add_field(label, 1);
    EXPECT_THROW(write_ising(model, [](std::string_view /*piece*/) { ADD_FAILURE(); }), InputError);
  }
}

}  // namespace
}  // namespace spinbound
