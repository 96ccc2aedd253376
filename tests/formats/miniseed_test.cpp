#include <gtest/gtest.h>

#include <numeric>

#include "stratawave/formats/seismic/record_parts.hpp"
#include "support/files.hpp"

namespace stratawave {
namespace {

constexpr int seed_rate = 100;
/// 23:59:50 on the second day of 1970, in samples.
constexpr int before_midnight = (2 * 86400 - 10) * seed_rate;

/// A record of 256 bytes, laid out as in the SEED manual. Its 16-bit samples count the time from before_midnight.
std::string seed_record(const std::string& channel, int first, int count, bool big_endian) {
  std::string bytes = "000001D STA    " + channel + "XX";
  const auto word = [&](int value) {
    bytes += static_cast<char>(big_endian ? value >> 8 : value);
    bytes += static_cast<char>(big_endian ? value : value >> 8);
  };
  const auto octets = [&](std::initializer_list<int> values) {
    for (const int value : values) bytes += static_cast<char>(value);
  };
  const int second = (before_midnight + first) / seed_rate;
  word(1970);
  word(1 + second / 86400);
  octets({second / 3600 % 24, second / 60 % 60, second % 60, 0});
  for (const int value : {first % seed_rate * 100, count, seed_rate, 1}) word(value);
  octets({0, 0, 0, 1, 0, 0, 0, 0});
  for (const int value : {64, 48, 1000, 0}) word(value);
  octets({1, big_endian ? 1 : 0, 8, 0});
  bytes.resize(64);
  for (int i = 0; i < count; ++i) word(first + i);
  bytes.resize(256);
  return bytes;
}

void expect_counting(const RecordTrace& trace, const std::vector<double>& samples, int first, std::size_t count) {
  EXPECT_NEAR(*trace.start_time, static_cast<double>(before_midnight + first) / seed_rate, 1e-6);
  std::vector<double> expected(count);
  std::iota(expected.begin(), expected.end(), first);
  EXPECT_EQ(samples, expected);
}

TEST(Miniseed, RecordsOfUnlikeCountsJoinOverMidnightAndPartAtAGap) {
  for (const bool big_endian : {true, false}) {
    std::string bytes;
    int next = 0;
    for (int count = 60; count < 90; next += count++) bytes += seed_record("HHZ", next, count, big_endian);
    bytes += seed_record("HHZ", next + 7, 50, big_endian);
    const Record record = parse_record(bytes, "noise.mseed");
    ASSERT_EQ(record.traces.size(), 2U);
    expect_counting(record.traces[0], record.traces[0].samples, 0, next);
    expect_counting(record.traces[1], record.traces[1].samples, next + 7, 50);
  }
}

TEST(Miniseed, APartGivesEachOfItsInterleavedChannels) {
  std::string bytes;
  for (int first = 0; first < 900; first += 90)
    bytes += seed_record("HHZ", first, 90, true) + seed_record("HHE", 33 + first, 90, true);
  const testing::ScratchFolder folder;
  const std::vector<RecordPart> parts = record_parts_of(folder.write("noise.mseed", bytes));
  ASSERT_EQ(parts.size(), 1U);
  ASSERT_EQ(parts[0].traces.size(), 2U);
  expect_counting(parts[0].traces[0], parts[0].samples_of(0), 0, 900);
  expect_counting(parts[0].traces[1], parts[0].samples_of(1), 33, 900);
}

}  // namespace
}  // namespace stratawave
