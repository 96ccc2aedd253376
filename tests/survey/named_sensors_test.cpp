// Shots whose traces come a file to a channel, and are known by their sensors' names and their times.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <bit>

#include "stratawave/survey/line_data.hpp"
#include "support/files.hpp"
#include "support/record_writers.hpp"
#include "support/simple_shots.hpp"

namespace stratawave {
namespace {

struct NodeFile {
  std::string channel = "DPZ";
  int minute = 0;
  double late = 0.0;                   ///< s
  std::optional<std::string> station;  ///< In place of G1, G2 and so on.
  int year = 2024;
};

class NamedSensors : public ::testing::Test {
 protected:
  /// As SAC, with the words of its manual. The file's name does not give the order.
  void write(const Gather& gather, std::size_t i, const NodeFile& node = {}) {
    std::string bytes(632, ' ');
    const auto integer = [&](std::size_t word, int value) { testing::put_integer(bytes, 4 * word, 4, value, false); };
    const auto real = [&](std::size_t word, double value) {
      integer(word, std::bit_cast<int>(static_cast<float>(value)));
    };
    for (std::size_t word = 0; word < 70; ++word) real(word, -12345.0);
    for (std::size_t word = 70; word < 110; ++word) integer(word, -12345);
    const Trace& trace = gather.traces[i];
    real(0, gather.sample_interval);
    real(5, gather.first_sample + node.late);
    real(7, 0.0);
    real(50, std::abs(trace.receiver - gather.source) / 1e3);
    for (const auto& [word, value] :
         {std::pair(70, node.year), {71, 1}, {73, node.minute}, {76, 6}, {79, static_cast<int>(trace.samples.size())}})
      integer(word, value);
    bytes.replace(440, 8, fmt::format("{:<8}", node.station.value_or(fmt::format("G{}", i + 1))));
    bytes.replace(600, 3, node.channel);
    bytes.resize(632 + 4 * trace.samples.size());
    for (std::size_t n = 0; n < trace.samples.size(); ++n) real(158 + n, trace.samples[n]);
    folder.write(fmt::format("{}_{}_{}.sac", node.minute, 7 * i % 24, node.channel), bytes);
  }

  LineData load(const std::string& keys) {
    const Survey survey = read_survey(
        folder.write("survey.toml", "[[line]]\n[[line.shots]]\ncomponent = 'vertical'\nfiles = '*.sac'\n" + keys));
    return load_line(survey, survey.lines[0]);
  }

  static void expect_true_traces(const Gather& found, const Gather& truth, std::size_t count) {
    EXPECT_NEAR(found.first_sample, truth.first_sample, 1e-6);
    ASSERT_EQ(found.traces.size(), count);
    for (const Trace& trace : found.traces) {
      const auto& samples = truth.traces.at(static_cast<std::size_t>(std::lround(trace.receiver / 2.0))).samples;
      EXPECT_EQ(std::ranges::max_element(trace.samples) - trace.samples.begin(),
                std::ranges::max_element(samples) - samples.begin())
          << trace.receiver;
    }
  }

  testing::ScratchFolder folder;
  std::string even_spread = "receivers_m = { first = 0, spacing = 2 }\n";
};

TEST_F(NamedSensors, KeepTheirPlacesWhenOneIsAbsentOrLate) {
  const Gather first = testing::simple_gather();
  const Gather second = testing::simple_gather({.source = 50.0});
  for (std::size_t i = 0; i < 24; ++i) {
    if (i != 4) write(first, i);
    write(second, i, {.minute = 1, .late = i == 9 ? 0.1 : 0.0});
  }
  const LineData data = load(even_spread + "source_m = [-4, 50]");
  expect_true_traces(data.gathers.at(0), first, 23);
  expect_true_traces(data.gathers.at(1), second, 23);
  EXPECT_TRUE(data.diagnostics.has("absent_sensor"));
  EXPECT_TRUE(data.diagnostics.has("late_sensor"));
}

TEST_F(NamedSensors, NumberedHorizontalsAreNotVertical) {
  const Gather gather = testing::simple_gather();
  const Gather other = testing::simple_gather({.delay = 0.1});
  for (std::size_t i = 0; i < 24; ++i) {
    write(gather, i);
    for (const char* channel : {"DP1", "DP2"}) write(other, i, {channel});
  }
  expect_true_traces(load(even_spread + "source_m = -4").gathers.at(0), gather, 24);
}

TEST_F(NamedSensors, DistancesGetTheirSignFromTheOrder) {
  for (const double source : {-4.0, -0.5, 0.0, 0.5, 1.0, 12.5, 13.5, 45.0, 45.5, 46.5, 50.0}) {
    const Gather gather = testing::simple_gather({.source = source});
    for (std::size_t i = 0; i < 24; ++i) write(gather, i);
    expect_true_traces(load(fmt::format("source_m = {}", source)).gathers.at(0), gather, 24);
  }
}

TEST_F(NamedSensors, TheChannelsOfOneRecorderKeepTheirPlaces) {
  const Gather first = testing::simple_gather();
  const Gather second = testing::simple_gather({.source = 50.0});
  for (std::size_t i = 0; i < 24; ++i) {
    const std::string channel = fmt::format("{:03}", i + 1);
    write(first, i, {.channel = channel, .station = "REC"});
    if (i != 5) write(second, i, {.channel = channel, .minute = 1, .station = "REC"});
  }
  const LineData data = load(even_spread + "source_m = [-4, 50]");
  expect_true_traces(data.gathers.at(0), first, 24);
  expect_true_traces(data.gathers.at(1), second, 23);
  EXPECT_TRUE(data.diagnostics.has("absent_sensor"));
}

TEST_F(NamedSensors, FilesWithNeitherNameNorDateAreJoinedWithAWarning) {
  const Gather gather = testing::simple_gather();
  for (const int year : {-12345, 1970, 2024}) {
    for (std::size_t i = 0; i < 24; ++i) write(gather, i, {.station = "", .year = year});
    const std::string keys = even_spread + "source_m = -4\n";
    EXPECT_EQ(load(keys).diagnostics.has("undated_files"), year != 2024);
    EXPECT_FALSE(load(keys + "channels = { first = 1, last = 24 }").diagnostics.has("undated_files"));
  }
}

}  // namespace
}  // namespace stratawave
