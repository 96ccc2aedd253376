// Records of one pair of elements, read together.

#include <gtest/gtest.h>

#include "bender/synthetic.hpp"
#include "stratawave/bender/reading.hpp"

namespace stratawave {
namespace {

using testing::SyntheticBender;

std::vector<BenderReading> read_sweep(const std::vector<SyntheticBender>& made, const BenderOptions& options = {}) {
  std::vector<CleanBenderRecord> records(made.size());
  std::vector<std::vector<BenderStage>> series;
  for (std::size_t i = 0; i < made.size(); ++i) {
    records[i] = clean_bender_record(made[i].record());
    series.push_back({{.record = &records[i], .sweep = 1}});
  }
  return read_bender_rig(series, options);
}

TEST(BenderRig, OneRecordWithADeepNearFieldDoesNotTurnOver) {
  const SyntheticBender deep{.frequency = 7e3, .dip = 1.1};
  ASSERT_EQ(read_bender_record(clean_bender_record(deep.record())).polarity, -1);
  for (const BenderReading& reading : read_sweep({{.frequency = 4e3}, {.frequency = 5e3}, deep})) {
    EXPECT_EQ(reading.polarity, 1);
    EXPECT_NEAR(reading.by(BenderMethod::best).value().time, 600e-6, 20e-6);
  }
}

TEST(BenderRig, ADoubtOfPolarityIsInTheErrorUntilItIsSettled) {
  const CleanBenderRecord record = clean_bender_record(SyntheticBender{.dip = 0.6}.record());
  const BenderReading judged = read_bender_record(record);
  EXPECT_TRUE(judged.diagnostics.has("polarity"));
  EXPECT_GT(judged.by(BenderMethod::best).value().error, 0.45 / 6e3);
  EXPECT_LT(read_bender_record(record, {.polarity = 1}).by(BenderMethod::best).value().error, 0.2 / 6e3);
}

TEST(BenderRig, ASweepKeepsARecordOffAStrongEarlyWave) {
  const SyntheticBender early{.frequency = 8e3, .p_wave = 0.9};
  ASSERT_LT(read_bender_record(clean_bender_record(early.record())).by(BenderMethod::best).value().time, 400e-6);
  for (const BenderReading& reading : read_sweep({{.frequency = 5e3}, {.frequency = 6e3}, early}))
    EXPECT_NEAR(reading.by(BenderMethod::best).value().time, 600e-6, 20e-6);
}

TEST(BenderRig, AReadingThatTheSweepMovesSaysSoAndCoversItsOwnVelocity) {
  const SyntheticBender early{.frequency = 8e3, .p_wave = 0.9};
  const double own = read_bender_record(clean_bender_record(early.record())).by(BenderMethod::best).value().time;
  const std::vector<BenderReading> readings = read_sweep({{.frequency = 5e3}, {.frequency = 6e3}, early});
  EXPECT_FALSE(readings[0].diagnostics.has("moved_to_sweep"));
  EXPECT_TRUE(readings[2].diagnostics.has("moved_to_sweep"));
  const auto best = readings[2].by(BenderMethod::best).value();
  EXPECT_GT(best.error / best.time, 0.95 * (best.time / own - 1.0));
}

TEST(BenderRig, TwoRecordsThatDisagreeAreBothInDoubt) {
  const std::vector<BenderReading> readings = read_sweep({{.frequency = 6e3}, {.frequency = 8e3, .p_wave = 0.9}});
  EXPECT_NEAR(readings[0].by(BenderMethod::best).value().time, 600e-6, 20e-6);
  for (const BenderReading& reading : readings) {
    EXPECT_TRUE(reading.diagnostics.has("against_sweep"));
    const auto best = reading.by(BenderMethod::best).value();
    EXPECT_NEAR(best.time, 600e-6, best.error + 20e-6);
  }
}

}  // namespace
}  // namespace stratawave
