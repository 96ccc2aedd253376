// Which channels make a sensor of noise, and where it lies.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <bit>

#include "stratawave/survey/detail/deep_data.hpp"
#include "stratawave/survey/noise_files.hpp"
#include "support/files.hpp"
#include "support/record_writers.hpp"
#include "support/simulated_noise.hpp"

namespace stratawave::testing {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

class NoiseSensors : public ::testing::Test {
 protected:
  /// A SAC file whose samples are its number among the files, from 1. `tilt` is CMPINC.
  void write(const std::string& station, const std::string& channel, float tilt = -12345.0F,
             const std::string& location = "") {
    NoiseSensor sensor{station};
    sensor.channels[0] = noise_channel_of(std::vector(500, static_cast<double>(set.files.size() + 1)), 0.02);
    std::string bytes = sac_bytes(sensor, 'Z');
    bytes.replace(464, location.size(), location).replace(600, 3, fmt::format("{:<3}", channel));
    put_integer(bytes, 232, 4, std::bit_cast<int>(tilt), false);
    set.files.push_back(folder.write(fmt::format("{}.sac", set.files.size()), bytes));
  }

  /// The files that gave the first sensor's vertical, east and north; 0 for none.
  std::vector<double> files_taken() {
    const std::vector<RecordedSensor> sensors = read_noise_files(set.files, {}, diagnostics);
    std::vector<double> taken;
    for (const NoiseChannel& channel : sensors.at(0).sensor.channels) {
      EXPECT_LE(channel.pieces.size(), 1U);
      taken.push_back(channel.empty() ? 0.0 : channel.pieces.front().samples().front());
    }
    return taken;
  }

  NoiseArray load() { return detail::load_array(set, {}, diagnostics); }

  ScratchFolder folder;
  NoiseSet set;
  Diagnostics diagnostics;
};

TEST_F(NoiseSensors, AStationKeepsItsCompleteInstrument) {
  for (const char* channel : {"EHZ", "ENN", "ENE", "ENZ"}) write("A", channel);
  EXPECT_THAT(files_taken(), ElementsAre(4, 3, 2));
  EXPECT_TRUE(diagnostics.has("one_instrument"));
}

TEST_F(NoiseSensors, AnArrayKeepsTheInstrumentThatItsSensorsShare) {
  for (const char* channel : {"EHZ", "ENN", "ENE", "ENZ"}) write("A", channel);
  write("B", "EHZ");
  EXPECT_THAT(files_taken(), ElementsAre(1, 0, 0));
}

TEST_F(NoiseSensors, NumberedChannelsNeedAStatedVertical) {
  for (const char* channel : {"CH1", "CH2", "CH3"}) write("A", channel);
  EXPECT_THAT(input_error_of([&] { files_taken(); }), HasSubstr("CH1, CH2 and CH3 is vertical"));
  set.files.clear();
  write("A", "1", 0.0F);
  write("A", "2", 90.0F);
  write("A", "3", 90.0F);
  EXPECT_THAT(files_taken(), ElementsAre(1, 3, 2));
}

TEST_F(NoiseSensors, RadialTransverseAndSeedsNumbersAreHorizontals) {
  for (const char* channel : {"HHR", "HHT", "HHZ"}) write("A", channel);
  EXPECT_THAT(files_taken(), ElementsAre(3, 1, 2));
  set.files.clear();
  for (const char* channel : {"DP1", "DP2", "DP3"}) write("A", channel);
  EXPECT_THAT(files_taken(), ElementsAre(3, 2, 1));
  EXPECT_TRUE(diagnostics.has("numbered_channel"));
}

TEST_F(NoiseSensors, GeophonesTakeTheLinesPlacesByTheirNumbers) {
  for (const char* station : {"G10", "G11", "G8", "G9"}) write(station, "DPZ");
  set.receivers = Distances{.spacing = 3.0};
  const NoiseArray array = load();
  EXPECT_EQ(array.sensors.at(2).name, "G10");
  EXPECT_EQ(array.sensors.at(2).east, 6.0);
  EXPECT_FALSE(diagnostics.has("channel_gap"));
  write("G13", "DPZ");
  load();
  EXPECT_TRUE(diagnostics.has("channel_gap"));
}

TEST_F(NoiseSensors, AStationMayHaveTheCodeOfTheLocation) {
  for (const char* station : {"02", "01", "03"}) write(station, "HHZ", 0.0F, "01");
  set.sensors = folder.write("sensors.csv", "name,x,y\n01,0,0\n02,10,0\n03,0,20\n");
  const NoiseArray array = load();
  EXPECT_EQ(array.sensors.at(0).east - array.sensors.at(1).east, 10.0);
}

TEST_F(NoiseSensors, TheSensorWithoutAFixIsBlamed) {
  for (const char* station : {"A", "B", "C", "D"}) write(station, "HHZ");
  set.sensors = folder.write("sensors.csv", "name,x,y\nA,0,0\nB,500000,4000000\nC,500010,4000000\nD,500000,4000020\n");
  EXPECT_THAT(input_error_of([&] { load(); }), AllOf(HasSubstr("A: "), HasSubstr("over 20 km")));
  folder.write("sensors.csv", "name,latitude,longitude\nA,0,0\nB,60,12.1\nC,60.0001,12.1\nD,60,12.1002\n");
  EXPECT_THAT(input_error_of([&] { load(); }), ::testing::AnyOf(HasSubstr("A: "), HasSubstr("line 2")));
}

}  // namespace
}  // namespace stratawave::testing
