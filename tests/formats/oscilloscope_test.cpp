#include "stratawave/formats/oscilloscope.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <functional>

#include "support/files.hpp"

namespace stratawave {
namespace {

using ::testing::HasSubstr;
using Row = std::function<std::string(int, double)>;

/// 2000 rows whose last channel holds the row's number modulo 7, in quarters of a volt.
std::string export_of(std::string text, const Row& row) {
  for (int i = 0; i < 2000; ++i) text += row(i, 0.25 * (i % 7));
  return text;
}

std::string with_commas(std::string text) {
  std::ranges::replace(text, '.', ',');
  return text;
}

void expect_record(const std::string& text, std::size_t channels, const std::string& last_name, double first_sample) {
  SCOPED_TRACE(text.substr(0, 40));
  const ScopeRecord record = parse_oscilloscope(text, "a.csv");
  ASSERT_EQ(record.channels.size(), channels);
  EXPECT_EQ(record.channels.back().name, last_name);
  EXPECT_NEAR(record.sample_interval, 1e-6, 1e-9);
  EXPECT_NEAR(record.first_sample, first_sample, 5e-7);
  ASSERT_EQ(record.channels.back().volts.size(), 2000U);
  EXPECT_DOUBLE_EQ(record.channels.back().volts[1999], 1.0);
}

TEST(Oscilloscope, ReadsUnitsInCellsAndDashesInARowOfUnits) {
  const Row typed = [](int i, double v) {
    return fmt::format("{} us,{}\n", i, v < 1.0 ? fmt::format("{} mV", 1e3 * v) : fmt::format("{} V", v));
  };
  expect_record(export_of("Time,Rx\n", typed), 1, "Rx", 0.0);
  expect_record(export_of("Time (us),Rx (mV)\n", typed), 1, "Rx (mV)", 0.0);
  expect_record(export_of("Time (us),Tx,Rx\n-,V,-\n", [](int i, double v) { return fmt::format("{},1,{}\n", i, v); }),
                2, "Rx", 0.0);
  const std::string mixed =
      export_of("Time,Rx\n", [&](int i, double v) { return i == 900 ? "900 us,3\n" : typed(i, v); });
  EXPECT_THAT(testing::input_error_of([&] { static_cast<void>(parse_oscilloscope(mixed, "a.csv")); }),
              HasSubstr("line 902, column 2"));
}

TEST(Oscilloscope, ReadsEachLayout) {
  const Row timed = [](int i, double v) { return fmt::format("{:+.5E},+1.0E+00,{:+.3E}\n", 1e-6 * (i - 100), v); };
  expect_record(export_of("x-axis,1,2\nsecond,Volt,Volt\n-101E-06,,\n", timed), 2, "2", -1e-4);
  expect_record(export_of("", timed), 2, "", -1e-4);
  expect_record(export_of("A (V),Time (µs)\n", [](int i, double v) { return fmt::format("{},{}\n", v, i); }), 1,
                "A (V)", 0.0);
  expect_record(
      export_of("Model,MSO3014\n\nSample Interval,1e-06\nVertical Scale,1,2\n,,\nLabel,,\nTIME,CH1,CH2\n", timed) +
          "\n",
      2, "CH2", -1e-4);
  expect_record(export_of("",
                          [](int i, double v) {
                            return fmt::format("{},,  {:.9f},  {:.5f},\n",
                                               i == 0   ? "Record Length,2.0e+03"
                                               : i == 6 ? "Source,CH2"
                                                        : ",",
                                               1e-6 * i, v);
                          }),
                1, "CH2", 0.0);
  expect_record(export_of("X,CH1,CH2,Start,Increment,\r\nSequence,Volt,Volt,-1e-04,1e-06,\r\n",
                          [](int i, double v) { return fmt::format("{},1,{},\r\n", i + 22, v); }),
                2, "CH2", -78e-6);
  expect_record(export_of("CH1,CH2,Start,Increment,\nVolt,Volt,-1e-04,1e-06,\n",
                          [](int, double v) { return fmt::format("1,{},\n", v); }),
                2, "CH2", -1e-4);
  expect_record(
      export_of("Frequenz\tKanal A\n(ms)\t(mV)\n\n",
                [](int i, double v) { return with_commas(fmt::format("{:.3f}\t{:.1f}\n", 1e-3 * i, 1e3 * v)); }),
      1, "Kanal A", 0.0);
  expect_record(export_of("waveform\t[0]\t\t[1]\nt0\t01/02/2020  10:00:00,000000\t\t01/02/2020  10:00:00,000000\n"
                          "delta t\t1,000000E-6\t\t1,000000E-6\n\ntime[0]\tY[0]\ttime[1]\tY[1]\n",
                          [](int i, double v) {
                            return with_commas(fmt::format(
                                "01/02/2020  10:00:00.{0:06}\t1.0E+0\t01/02/2020  10:00:00.{0:06}\t{1:.6E}\n", i, v));
                          }),
                2, "Y[1]", 0.0);
  expect_record(
      export_of("Time in s,CH I,CH II\n", [](int i, double v) { return fmt::format("{:.2E},1,{}\n", 1e-6 * i, v); }), 2,
      "CH II", 0.0);
}

TEST(Oscilloscope, NamesWhatIsWrong) {
  const auto fault = [](const Row& row) {
    return testing::input_error_of([&] { (void)parse_oscilloscope(export_of("t,a\n", row), "a.csv"); });
  };
  EXPECT_THAT(fault([](int i, double) { return fmt::format("{}e-6,{}\n", i, i == 900 ? "x" : "1"); }),
              HasSubstr("line 902, column 2"));
  EXPECT_THAT(fault([](int i, double v) { return fmt::format("{}e-6,{}\n", i < 900 ? i : i + 50, v); }),
              HasSubstr("line 902: the times are not evenly spaced"));
  EXPECT_THAT(fault([](int, double v) { return fmt::format("{0},{0}\n", v); }), HasSubstr("--sample-interval-us"));
  EXPECT_THAT(fault([](int, double) { return "a,b\n"; }), HasSubstr("no columns"));
}

TEST(Oscilloscope, ReadsRealExports) {
  SKIP_WITHOUT_EXTERNAL_DATA("lab/oscilloscopes");
  for (const auto& [name, channels, interval, first, volts] :
       {std::tuple("keysight-2ch.csv", 2U, 1e-9, -1e-6, -402.01005e-6),
        {"picoscope-1ch.csv", 1U, 1.28e-6, -0.34928e-3, -0.00045778},
        {"picoscope-2ch-german.txt", 2U, 2.62144e-3, -52.95435e-3, 2.986236},
        {"rigol-ds1102e-time.csv", 2U, 2e-6, -6e-4, -1.28},
        {"rigol-ds2072a-sequence.csv", 2U, 5e-6, -3.5e-3, 0.024},
        {"rigol-ds4024-sequence-offset.csv", 2U, 2e-6, -1.356e-3, 0.03125},
        {"tektronix-tbs1072b-1ch.csv", 1U, 4e-3, 0.0, 1.84}}) {
    const ScopeRecord record = read_oscilloscope(testing::external_path("lab/oscilloscopes") / name);
    ASSERT_EQ(record.channels.size(), channels) << name;
    EXPECT_NEAR(record.sample_interval, interval, 1e-5 * interval) << name;
    EXPECT_NEAR(record.first_sample, first, 0.01 * interval) << name;
    EXPECT_DOUBLE_EQ(record.channels[0].volts[0], volts) << name;
  }
}

}  // namespace
}  // namespace stratawave
