#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <cmath>

#include "stratawave/formats/exchange/curve_file.hpp"
#include "stratawave/formats/exchange/first_break_file.hpp"
#include "stratawave/formats/exchange/geopsy.hpp"
#include "stratawave/formats/record.hpp"
#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/formats/tables/table.hpp"
#include "stratawave/formats/text.hpp"
#include "support/record_writers.hpp"

namespace stratawave::testing {
namespace {

// rc::check draws a new seed in each run, which would make a failure come and go.
void check_seeded(const std::function<void()>& property) {
  rc::detail::TestParams parameters;
  parameters.seed = 20;
  parameters.maxSuccess = 200;
  const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata{}, parameters);
  std::ostringstream report;
  rc::detail::printResultMessage(result, report);
  EXPECT_TRUE(result.is<rc::detail::SuccessResult>()) << report.str();
}

int any_from(int least, int most) { return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(least, most + 1)); }
bool any_flag() { return any_from(0, 1) == 1; }

// Everything in it is exact in every format: whole samples, centimetres, microseconds and milliseconds.
Gather any_gather(int samples, int largest) {
  Gather gather = small_gather(any_from(1, 5), samples);
  gather.source = any_from(-9000, -1) / 100.0;
  gather.sample_interval = any_from(1, 4000) / 1e6;
  gather.first_sample = any_from(-500, 500) / 1e3;
  for (Trace& trace : gather.traces) {
    trace.receiver = any_from(-9000, 9000) / 100.0;
    trace.samples[static_cast<std::size_t>(any_from(0, samples - 1))] = any_from(-largest, largest);
  }
  return gather;
}

void assert_same(std::span<const RecordTrace> traces, const Gather& gather, bool with_positions) {
  RC_ASSERT(traces.size() == gather.traces.size());
  for (std::size_t i = 0; i < traces.size(); ++i) {
    RC_ASSERT(traces[i].samples == gather.traces[i].samples);
    RC_ASSERT(traces[i].channel == gather.traces[i].channel);
    RC_ASSERT(traces[i].sample_interval.value() == gather.sample_interval);
    RC_ASSERT(traces[i].first_sample == gather.first_sample);
    if (!with_positions) continue;
    RC_ASSERT(std::abs(traces[i].source.value().x - gather.source) < 1e-9);
    RC_ASSERT(std::abs(traces[i].receiver.value().x - gather.traces[i].receiver) < 1e-9);
  }
}

TEST(RoundTrip, Seg2) {
  check_seeded([] {
    const Gather gather = any_gather(any_from(1, 50), 32767);
    const bool feet = any_flag();
    const Seg2Options options{any_from(1, 5), any_flag(), feet ? "FEET" : "METERS", feet ? 0.3048 : 1.0, any_flag()};
    assert_same(parse_record(seg2_bytes(gather, options), "shot").traces, gather, true);
  });
}

TEST(RoundTrip, Segy) {
  check_seeded([] {
    const SegyOptions options{.format = *rc::gen::element(1, 2, 3, 5, 6, 7, 8, 9),
                              .big_endian = any_flag(),
                              .revision = any_from(0, 2),
                              .extra_text_blocks = any_from(0, 2)};
    const Gather gather = any_gather(any_from(1, 300), options.format == 8 ? 127 : 32767);
    assert_same(parse_record(segy_bytes(gather, options), "shot").traces, gather, true);
  });
}

TEST(RoundTrip, SuWithTwoShots) {
  check_seeded([] {
    const int samples = any_from(1, 600);
    const std::vector<Gather> gathers{any_gather(samples, 1'000'000), any_gather(samples, 1'000'000)};
    const Record record = parse_record(su_bytes(gathers, {.big_endian = any_flag()}), "shots");
    const std::span<const RecordTrace> traces = record.traces;
    assert_same(traces.first(gathers[0].traces.size()), gathers[0], true);
    assert_same(traces.subspan(gathers[0].traces.size()), gathers[1], true);
    RC_ASSERT(traces.back().shot == 2);
  });
}

TEST(RoundTrip, ColumnText) {
  check_seeded([] {
    const Gather gather = any_gather(any_from(8, 80), 1'000'000);
    assert_same(parse_record(column_text(gather), "shot").traces, gather, false);
  });
}

TEST(RoundTrip, CsvTextAndNumbers) {
  check_seeded([] {
    std::string name;
    for (int count = any_from(0, 6); count > 0; --count) {
      name +=
          *rc::gen::element<std::string>("=", "+", "-", "@", "'", "\"", ",", ";", "\t", "\n", "#", " ", "1", "a", "س");
    }
    name = std::string(trimmed(name));
    const double value = any_from(-999'999, 999'999) * std::pow(10.0, any_from(-20, 20));
    CsvWriter csv({"name", "time_s"});
    csv.text(name).number(value, 17).end_row();
    const Table table = parse_table(csv.str(), "table", {.required = {"name", "time_s"}});
    RC_ASSERT(table.text(0, "name") == name);
    RC_ASSERT(table.number(0, "time_s") == value);
  });
}

TEST(RoundTrip, Sgt) {
  check_seeded([] {
    std::vector<FirstBreak> picks(static_cast<std::size_t>(any_from(1, 20)));
    for (FirstBreak& pick : picks) {
      pick = {.source = any_from(-40, -4) / 4.0,
              .receiver = 1.0 * any_from(0, 24),
              .time = any_from(500, 4000) / 1e5,
              .error = 0.001};
    }
    const FirstBreakFile file = parse_first_breaks(format_sgt(picks), "picks");
    RC_ASSERT(std::ranges::equal(file.picks, picks, [](const FirstBreak& a, const FirstBreak& b) {
      return a.source == b.source && a.receiver == b.receiver && a.time == b.time && a.error == b.error;
    }));
  });
}

TEST(RoundTrip, GeopsyCurves) {
  check_seeded([] {
    const DispersionPick pick{.wave = any_flag() ? Wave::love : Wave::rayleigh,
                              .mode = any_from(0, 3),
                              .frequency = any_from(10, 999) / 10.0,
                              .velocity = 1.0 * any_from(50, 3000),
                              .error = 1.0 * any_from(0, 25)};
    const DispersionPick read = parse_dispersion_curve(format_geopsy_curves({&pick, 1}), "curve").picks.at(0);
    RC_ASSERT(read.wave == pick.wave && read.mode == pick.mode && read.frequency == pick.frequency);
    RC_ASSERT(std::abs(read.velocity - pick.velocity) < 1e-3 && std::abs(read.error - pick.error) < 1e-3);
  });
}

}  // namespace
}  // namespace stratawave::testing
