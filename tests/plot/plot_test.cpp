#include <gmock/gmock.h>

#include <cmath>
#include <cstdlib>
#include <fstream>
#include <set>
#include <thread>

#include "stratawave/plot/detail/annotations.hpp"
#include "stratawave/plot/detail/layers.hpp"
#include "stratawave/plot/detail/panel.hpp"
#include "stratawave/plot/render.hpp"

namespace stratawave {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;

constexpr PageBox square{0.0, 0.0, 100.0, 100.0};

Panel profile_panel() {
  const std::vector<double> depths{0, 2, 2, 5, 5, 11, 11, 18};
  return {
      .title = "خط ۱ (اسکله)",
      .x = {.label = subscripted("V", "SV") + " (m/s)"},
      .y = {.label = "Depth (m)", .reversed = true},
      .layers = {
          PlotBand{
              depths, {130, 130, 170, 170, 150, 150, 270, 270}, {150, 150, 210, 210, 195, 195, 380, 380}, true, "90%"},
          PlotLine{{140, 140, 190, 190, 170, 170, 320, 320}, depths, "Median"},
          PlotRule{.y = 2.5, .label = "Water table"}, PlotText{170, 8, "Soft"}, PlotText{170, 8.1, "layer"}}};
}

Panel image_panel() {
  PlotImage image{.scale = {.label = "Power"}};
  for (int i = 0; i < 40; ++i) image.x.push_back(5.0 + 2.0 * i);
  for (int j = 0; j < 50; ++j) image.y.push_back(100.0 * std::pow(1.035, j));
  for (const double v : image.y) {
    for (const double f : image.x)
      image.values.push_back(v / f < 2.0 ? NAN : std::exp(-std::pow((v - 150.0 - 1500.0 / f) / 30.0, 2)));
  }
  const PlotMarkers picks{.x = {10, 20, 40},
                          .y = {300, 225, 187},
                          .label = "Picks",
                          .colour = colours::vermilion,
                          .y_low = {270, 210, 180},
                          .y_high = {330, 240, 194}};
  return {.x = {.label = "Frequency (Hz)", .log = true}, .y = {.label = "Velocity (m/s)"}, .layers = {image, picks}};
}

Panel gather_panel() {
  Panel panel{.x = {.label = "Distance (m)"}, .y = {.label = "Time (s)", .reversed = true}, .grid = false};
  for (int trace = 0; trace < 12; ++trace) {
    PlotWiggle wiggle{.time_step = 0.0005, .position = 2.0 * trace, .scale = 1.5};
    for (int i = 0; i < 400; ++i) {
      const double phase = (i - 50.0 - 22.0 * trace) / 20.0;
      wiggle.samples.push_back(std::sin(3.0 * phase) * std::exp(-phase * phase));
    }
    panel.layers.emplace_back(wiggle);
  }
  return panel;
}

Panel section_panel() {
  PlotMesh mesh{.columns = 20, .scale = {.label = subscripted("V", "PH") + " (m/s)", .log = true}};
  for (int j = 0; j <= 8; ++j) {
    for (int i = 0; i <= 20; ++i) {
      mesh.x.push_back(2.0 * i);
      mesh.y.push_back(100.0 + 2.0 * std::sin(0.3 * i) - 2.0 * j);
      if (i < 20 && j < 8) mesh.values.push_back(j > i || j > 19 - i ? NAN : 300.0 + 250.0 * j);
    }
  }
  return {.x = {.label = "Distance (m)"}, .y = {.label = "Elevation (m)"}, .layers = {mesh}, .equal_aspect = true};
}

Figure gallery(const std::string& title = "Every kind of layer") {
  return {.title = title,
          .panels = {profile_panel(), image_panel(), gather_panel(), section_panel()},
          .columns = 2,
          .height = 420.0,
          .note = "Density in kg/" + superscripted("m", "3") + "."};
}

std::vector<std::string> labels_of(const detail::AxisScale& scale) {
  std::vector<std::string> labels;
  for (const PlotTick& tick : detail::ticks_of(scale, true)) {
    if (!tick.label.empty()) labels.push_back(tick.label);
  }
  return labels;
}

std::set<std::string> words_after(const std::string& text, const std::string& opening) {
  std::set<std::string> words;
  for (std::size_t at = text.find(opening); at != std::string::npos; at = text.find(opening, at + 1)) {
    const std::size_t begin = at + opening.size();
    words.insert(text.substr(begin, text.find_first_of("\")", begin) - begin));
  }
  return words;
}

/// The opacity, red, green and blue at a point of a panel's layers, drawn in `square`.
std::uint32_t pixel_at(const Panel& panel, int x, int y) {
  const detail::PageRaster raster(square, 1.0, CAIRO_FORMAT_ARGB32);
  for (const PlotLayer& layer : panel.layers)
    detail::draw_layer(raster.context.get(), layer, detail::frame_of(panel, square));
  cairo_surface_flush(raster.surface.get());
  return reinterpret_cast<const std::uint32_t*>(cairo_image_surface_get_data(raster.surface.get()))[y * 100 + x];
}

TEST(Plot, GivesTheSameBytesAgainAndOnAnotherThread) {
  const Figure figure = gallery();
  const auto render = [&] { return std::vector{render_svg(figure), render_png(figure, 150.0), render_pdf(figure)}; };
  const std::vector<std::string> first = render();
  std::vector<std::string> second;
  std::thread([&] { second = render(); }).join();
  for (std::size_t i = 0; i < first.size(); ++i) EXPECT_TRUE(first[i] == second[i]) << "format " << i;
  EXPECT_TRUE(first[0].starts_with("<svg"));
  EXPECT_LT(first[0].size(), 150'000U);
  EXPECT_TRUE(first[1].starts_with("\x89PNG"));
  EXPECT_TRUE(first[2].starts_with("%PDF"));
  EXPECT_EQ(first[2].find("CreationDate"), std::string::npos);
  if (const char* stem = std::getenv("STRATAWAVE_GALLERY")) {
    std::size_t i = 0;
    for (const char* ending : {".svg", ".png", ".pdf"}) std::ofstream(stem + std::string(ending)) << first[i++];
  }
}

TEST(Plot, SvgsShareAPageAndHoldNoMarkupOfTheUser) {
  const std::string one = render_svg(gallery());
  const std::string other = render_svg(gallery("<script>alert(1)</script> & \xff"));
  EXPECT_THAT(other, Not(HasSubstr("<script")));
  EXPECT_THAT(other, HasSubstr("<title>&lt;script&gt;alert(1)&lt;/script&gt; &amp; \uFFFD</title>"));
  const std::set<std::string> ids = words_after(one, " id=\"");
  ASSERT_GT(ids.size(), 20U);
  for (const std::string& id : words_after(other, " id=\"")) EXPECT_FALSE(ids.contains(id));
  for (const char* reference : {"href=\"#", "url(#"}) {
    for (const std::string& id : words_after(one, reference)) EXPECT_TRUE(ids.contains(id)) << id;
  }
}

TEST(Plot, TextIsPlainAndShaped) {
  EXPECT_GT(measure_text("<b>x</b>").width, 4.0 * measure_text("x").width);
  EXPECT_LT(measure_text(subscripted("V", "SV")).width, 0.9 * measure_text("VSV").width);
  // Joined Persian letters are narrower than the same letters kept apart.
  EXPECT_LT(measure_text("ببب").width, 0.8 * measure_text("ب\u200cب\u200cب").width);
}

TEST(Plot, TicksAreRoundAndDoNotTouch) {
  EXPECT_THAT(labels_of({-0.21, 0.61, false, 0, 200}), ElementsAre("−0.2", "0", "0.2", "0.4", "0.6"));
  EXPECT_THAT(labels_of({0, 2, true, 0, 300}), ElementsAre("1", "2", "5", "10", "20", "50", "100"));
  EXPECT_THAT(labels_of({0, 2, true, 0, 60}), ElementsAre("1", "10", "100"));
  EXPECT_THAT(labels_of({3950000, 3950100, false, 0, 130}), ElementsAre("3950000", "3950050", "3950100"));
}

TEST(Plot, ImagesLieWhereTheirAxesSay) {
  const PlotImage image{{1, 10, 100}, {0, 1}, {0, 1, NAN, 1, 0, 0}, {.map = ColourMap::greys}, false};
  const Panel panel{.x = {.log = true}, .y = {.reversed = true}, .layers = {image}};
  EXPECT_EQ(pixel_at(panel, 30, 25), 0xffffffff);
  EXPECT_EQ(pixel_at(panel, 37, 25), 0xff000000);
  EXPECT_EQ(pixel_at(panel, 80, 25), 0U);
  EXPECT_EQ(pixel_at(panel, 30, 75), 0xff000000);
}

TEST(Plot, ALineToAFarPointKeepsItsSlopeAndAGapBreaksIt) {
  Panel panel{.x = {.min = 0, .max = 1}, .y = {.min = 0, .max = 1}, .layers = {PlotLine{{0, 1e12}, {0, 0.5e12}}}};
  EXPECT_NE(pixel_at(panel, 80, 59), 0U);
  EXPECT_EQ(pixel_at(panel, 80, 20), 0U);
  panel.layers = {PlotLine{{0, 0.3, 0.5, 0.7, 1}, {0.5, 0.5, NAN, 0.5, 0.5}}};
  EXPECT_NE(pixel_at(panel, 20, 50), 0U);
  EXPECT_EQ(pixel_at(panel, 50, 50), 0U);
}

TEST(Plot, TheLegendAvoidsTheData) {
  const Panel rising{.layers = {PlotLine{{0, 1}, {0, 1}, "Rising"}}};
  const auto place = detail::free_place(rising, detail::frame_of(rising, square), {30, 12});
  ASSERT_TRUE(place);
  EXPECT_LT(place->right() + place->bottom(), 100.0);
  EXPECT_TRUE(detail::legend_needs_room({.layers = {PlotBand{{0, 1}, {0, 0}, {1, 1}, false, "All"}}}, square));
}

TEST(Plot, EqualAspectHolds) {
  const detail::PlotFrame frame = detail::frame_of(section_panel(), {0, 0, 300, 100});
  EXPECT_NEAR(frame.x.place(10) - frame.x.place(0), frame.y.place(0) - frame.y.place(10), 1e-9);
}

TEST(Plot, DrawsDegenerateDataAndRefusesUnequalLengths) {
  for (const std::vector<double>& values : {std::vector<double>{}, {0}, {5, 5}, {NAN, INFINITY}, {-1e308, 1e-308}}) {
    for (const bool log : {false, true}) {
      const Panel panel{.x = {.log = log}, .layers = {PlotLine{values, values, "a"}, PlotMarkers{values, values}}};
      EXPECT_THAT(render_svg({.panels = {panel}}), Not(HasSubstr("nan")));
    }
  }
  EXPECT_THROW((void)render_svg({.panels = {{.layers = {PlotLine{{1, 2}, {1}}}}}}), std::invalid_argument);
}

}  // namespace
}  // namespace stratawave
