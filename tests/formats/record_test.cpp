#include "stratawave/formats/record.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "stratawave/formats/seismic/shots.hpp"
#include "stratawave/formats/tables/table.hpp"
#include "stratawave/formats/tables/xlsx.hpp"
#include "stratawave/numerics/random.hpp"
#include "support/files.hpp"
#include "support/record_writers.hpp"

namespace stratawave::testing {
namespace {

using namespace std::string_literals;
using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

const Gather shot = small_gather(3, 40);
constexpr std::size_t segy_trace_bytes = 240 + 4 * 40;

Record parse(const std::string& bytes, const RecordOptions& options = {}) {
  return parse_record(bytes, "shot", options);
}

std::string fault_of(const std::string& bytes, const RecordOptions& options = {}) {
  return input_error_of([&] { parse(bytes, options); });
}

Record seg2_with(const std::map<std::string, std::string>& strings, const std::string& units = "METERS") {
  return parse(seg2_bytes(shot, {.units = units, .trace_strings = strings}));
}

// Sets a field, at its position in the standard, in every trace header of `shot` as big-endian SEG-Y.
std::string with_trace_field(std::string bytes, std::size_t position, std::size_t size, std::int64_t value) {
  for (std::size_t at = 3600; at < bytes.size(); at += segy_trace_bytes)
    put_integer(bytes, at + position - 1, size, value, true);
  return bytes;
}

TEST(RecordFiles, GiveTheValuesOfIndependentReaders) {
  SKIP_WITHOUT_EXTERNAL_DATA("formats");
  const Table expected = read_table(external_path("formats/expected.csv"), {.required = {"file"}});
  ASSERT_GE(expected.row_count(), 26U);
  for (std::size_t row = 0; row < expected.row_count(); ++row) {
    SCOPED_TRACE(expected.text(row, "file"));
    const auto file = external_path("formats") / expected.text(row, "file");
    EXPECT_TRUE(looks_like_record(file));
    const Record record = read_record(file);
    const RecordTrace& first = record.traces.front();
    EXPECT_EQ(record.traces.size(), expected.number(row, "traces"));
    EXPECT_EQ(first.samples.size(), expected.number(row, "samples"));
    EXPECT_DOUBLE_EQ(first.sample_interval.value_or(0.0), expected.number(row, "dt_s"));
    EXPECT_DOUBLE_EQ(first.first_sample, expected.number(row, "delay_s"));
    EXPECT_EQ(record.sample_format, expected.text(row, "sample_format"));
    EXPECT_EQ(record.byte_order, expected.text(row, "byte_order"));
    const double peak = expected.number(row, "first_trace_absmax");
    const auto [least, most] = std::ranges::minmax(first.samples);
    EXPECT_NEAR(std::max(-least, most), peak, 1e-10 * peak);
    EXPECT_NEAR(std::reduce(first.samples.begin(), first.samples.end()), expected.number(row, "first_trace_sum"),
                1e-8 * peak);
    EXPECT_EQ(record.diagnostics.has("doubtful_sample_format"), file.filename() == "obspy_00001034_ibm_le.sgy");
  }
}

TEST(RecordFiles, OfEveryFieldSiteAreRead) {
  SKIP_WITHOUT_EXTERNAL_DATA("field");
  const std::map<std::string, std::size_t> channels{{"cef-sh", 96}, {"fontaines-salees", 60}, {"loma-blanca-sh", 64},
                                                    {"oysand", 24}, {"refrapy-02", 24},       {"wghs", 24}};
  for (const auto& [site, count] : channels) {
    for (const auto& entry : std::filesystem::directory_iterator(external_path("field/" + site + "/shots"))) {
      const Record record = read_record(entry.path());
      EXPECT_EQ(record.traces.size(), count) << entry.path();
      EXPECT_LE(record.traces[0].first_sample, 0.0) << entry.path();
    }
  }
}

TEST(RecordFiles, AreKnownByContentNotByExtension) {
  const ScratchFolder folder;
  EXPECT_EQ(read_record(folder.write("a.sgy", seg2_bytes(shot))).format, "SEG-2");
  EXPECT_EQ(read_record(folder.write("b.sg2", segy_bytes(shot))).format, "SEG-Y");
  EXPECT_EQ(read_record(folder.write("c.txt", su_bytes(shot))).format, "SU");
  EXPECT_EQ(read_record(folder.write("d.su", column_text(small_gather(12, 40)))).format, "text");
  for (const char* name : {"a.sgy", "b.sg2", "c.txt", "d.su"})
    EXPECT_TRUE(looks_like_record(folder.path() / name)) << name;
  EXPECT_FALSE(looks_like_record(folder.write("notes.dat", "U: the crew's notes\n")));
  EXPECT_FALSE(looks_like_record(source_path("tests/modes/data/isotropic08_model.csv")));
  EXPECT_FALSE(looks_like_record(folder.path()));
}

TEST(RecordFiles, ThatAreForeignAreNotCalledCut) {
  Random random(1);
  std::string noise;
  for (int i = 0; i < 9000; ++i) noise.push_back(static_cast<char>(random.index(256)));
  EXPECT_THAT(fault_of(noise), HasSubstr("shot: this is not a seismic record"));
  EXPECT_THAT(fault_of(std::string(9000, '\0')), HasSubstr("not a seismic record"));
  EXPECT_THAT(fault_of("%PDF-1.7\n"), HasSubstr("it is a PDF document"));
  EXPECT_THAT(fault_of(contents_of(source_path("tests/modes/data/isotropic08_model.csv"))),
              HasSubstr("not a seismic record"));
  EXPECT_THAT(fault_of(""), HasSubstr("the file is empty"));
}

TEST(RecordFiles, ThatAreCutNameTheTraceAndCanBeAccepted) {
  for (const std::string& whole : {seg2_bytes(shot), segy_bytes(shot), su_bytes(shot)}) {
    const std::string cut = whole.substr(0, whole.size() - 10);
    EXPECT_THAT(fault_of(cut), AllOf(HasSubstr("shot: trace 3"), HasSubstr("cut short"), HasSubstr("accept_cut_file"),
                                     HasSubstr(std::to_string(cut.size())), HasSubstr(std::to_string(whole.size()))));
    const Record record = parse(cut, {.accept_cut_file = true});
    ASSERT_EQ(record.traces.size(), 2U);
    EXPECT_EQ(record.traces[1].samples, shot.traces[1].samples);
    EXPECT_TRUE(record.diagnostics.has("cut_file"));
  }
}

TEST(RecordFiles, CutAtAnyByteAreCalledCut) {
  const std::string seg2 = seg2_bytes(shot);
  for (std::size_t size = 2; size < seg2.size(); ++size)
    ASSERT_THAT(fault_of(seg2.substr(0, size)), HasSubstr("cut short")) << size;
  const std::string segy = segy_bytes(shot);
  for (std::size_t size = 161; size < segy.size(); ++size) {
    if (size > 3600 && (size - 3600) % segy_trace_bytes == 0) continue;  // A whole file with fewer traces.
    ASSERT_THAT(fault_of(segy.substr(0, size)), HasSubstr("cut short")) << size;
  }
}

TEST(RecordFiles, NeverPassOnSamplesThatAreNotFinite) {
  Gather spoilt = shot;
  spoilt.traces[1].samples[7] = std::nan("");
  for (const std::string& bytes : {seg2_bytes(spoilt), segy_bytes(spoilt), su_bytes(spoilt), column_text(spoilt)}) {
    const Record record = parse(bytes);
    EXPECT_TRUE(record.traces[1].marked_dead);
    EXPECT_THAT(record.traces[1].samples, ::testing::Each(0.0));
    EXPECT_EQ(record.traces[2].samples, shot.traces[2].samples);
    EXPECT_TRUE(record.diagnostics.has("non_finite_samples"));
  }
  for (Trace& trace : spoilt.traces) trace.samples[0] = HUGE_VAL;
  EXPECT_THAT(fault_of(seg2_bytes(spoilt)), HasSubstr("not finite"));
}

TEST(RecordFiles, KeepFractionalIntervalsAndLongTraces) {
  Gather fine = small_gather(1, 60000);
  fine.sample_interval = 62.5e-6;
  EXPECT_EQ(parse(seg2_bytes(fine)).traces[0].sample_interval, 62.5e-6);
  EXPECT_EQ(parse(segy_bytes(fine, {.revision = 2})).traces[0].sample_interval, 62.5e-6);
  for (const std::string& bytes : {segy_bytes(fine), su_bytes(fine)}) {
    const Record record = parse(bytes);
    EXPECT_EQ(record.traces[0].samples.size(), 60000U);
    EXPECT_TRUE(record.diagnostics.has("rounded_interval"));
  }
  EXPECT_EQ(parse(segy_bytes(small_gather(1, 70000), {.revision = 2})).traces[0].samples.size(), 70000U);
}

TEST(Seg2, PackedSamplesAreOnesComplement) {
  std::string bytes = seg2_bytes(small_gather(1, 4), {.format = 3});
  bytes.replace(bytes.size() - 10, 10, "\x00\x10\x4a\x04\xb6\xd1\x75\x9b\x10\xb1"s);
  EXPECT_THAT(parse(bytes).traces[0].samples, ElementsAre(1098, -11849, -25738, -40414));
}

TEST(Seg2, AnOddStringCostsOnlyThatString) {
  const Record record = seg2_with({{"STACK", "many"},
                                   {"ACQUISITION_DATE", "12/31/2021"},
                                   {"NOTE", " "},
                                   {"DESCALING_FACTOR", "1.698500E-004"},
                                   {"SOURCE_LOCATION", "west"}});
  const RecordTrace& trace = record.traces[1];
  EXPECT_EQ(trace.stack, 1);
  EXPECT_EQ(trace.descaling, 1.6985e-4);
  EXPECT_EQ(trace.source, std::nullopt);
  EXPECT_EQ(trace.receiver, Position{2.0});
  ASSERT_EQ(record.diagnostics.warnings.size(), 2U);
  EXPECT_THAT(record.diagnostics.warnings[0].message, HasSubstr("SOURCE_LOCATION \"west\""));
}

TEST(Seg2, AbsentStringsStayUnknown) {
  const RecordTrace trace = seg2_with({{"RECEIVER_LOCATION", ""}, {"SAMPLE_INTERVAL", ""}, {"DELAY", ""}}).traces[0];
  EXPECT_EQ(trace.receiver, std::nullopt);
  EXPECT_EQ(trace.sample_interval, std::nullopt);
  EXPECT_EQ(trace.first_sample, 0.0);
}

TEST(Seg2, LocationsHaveOneToThreeNumbersInAnyUnit) {
  const auto receiver = [](const std::string& value, const std::string& units) {
    return seg2_with({{"RECEIVER_LOCATION", value}}, units).traces[0].receiver;
  };
  EXPECT_EQ(receiver("  -4.5", "METER"), Position{-4.5});
  EXPECT_EQ(receiver("4,5 7", "METERS"), (Position{4.5, 7.0}));
  EXPECT_EQ(receiver("4.5,7,8", "METERS"), (Position{4.5, 7.0, 8.0}));
  EXPECT_EQ(receiver("200 400 800", "CENTIMETERS"), (Position{2.0, 4.0, 8.0}));
  EXPECT_EQ(receiver("10", "FEET"), Position{3.048});
  EXPECT_EQ(receiver("100", "INCHES"), Position{2.54});
  EXPECT_EQ(receiver("1 2 3 4", "METERS"), std::nullopt);
  EXPECT_TRUE(seg2_with({}, "CUBITS").diagnostics.has("length_unit"));
}

TEST(Seg2, OnlyTheSummitXOneHasItsDelayReversed) {
  EXPECT_EQ(seg2_with({{"DELAY", "0.2"}}).traces[0].first_sample, 0.2);
  const Record summit = seg2_with({{"DELAY", "0.2"}, {"UNIT_UNIQUE_ID", "01"}});
  EXPECT_EQ(summit.traces[0].first_sample, -0.2);
  EXPECT_TRUE(summit.diagnostics.has("reversed_delay"));
  EXPECT_EQ(seg2_with({{"DELAY", "-0.2"}, {"UNIT_UNIQUE_ID", "01"}}).traces[0].first_sample, -0.2);
}

TEST(Seg2, TraceStringsGoBeforeFileStrings) {
  const Record record =
      parse(seg2_bytes(shot, {.file_strings = {{"STACK", "4"}, {"INSTRUMENT", "Ger\xE4t"}, {"NOTE", "\n DELAY 9\n"}},
                              .strings_of_trace = {{0, {{"STACK", "2"}, {"TRACE_TYPE", "DEAD"}}},
                                                   {1, {{"TRACE_TYPE", "UPHOLE"}}},
                                                   {2, {{"RECEIVER", "SH_HORIZONTAL_GEOPHONE 1"}}}}}));
  EXPECT_EQ(record.instrument, "Gerät");
  EXPECT_EQ(record.traces[0].stack, 2);
  EXPECT_EQ(record.traces[1].stack, 4);
  EXPECT_TRUE(record.traces[0].marked_dead);
  EXPECT_TRUE(record.traces[1].auxiliary);
  EXPECT_EQ(record.traces[2].component, Component::transverse);
}

TEST(Seg2, SizesAreCheckedBeforeMemoryIsTaken) {
  const std::string whole = seg2_bytes(shot);
  const std::size_t first_trace = whole.find("\x22\x44");
  std::string bytes = whole;
  put_integer(bytes, first_trace + 4, 4, 1, false);  // A false size of the data does no harm.
  EXPECT_EQ(parse(bytes).traces[0].samples, shot.traces[0].samples);
  put_integer(bytes, first_trace + 8, 4, 0xFFFFFFFF, false);
  EXPECT_THAT(fault_of(bytes), HasSubstr("over the limit"));

  bytes = whole;
  put_integer(bytes, 36, 4, static_cast<std::int64_t>(first_trace), false);
  EXPECT_THAT(fault_of(bytes), HasSubstr("trace 2: the SEG-2 file is damaged: it overlaps trace 1"));
  put_integer(bytes, 36, 4, 3, false);
  EXPECT_THAT(fault_of(bytes), HasSubstr("no trace starts at byte 3"));
}

TEST(Segy, FeetAndScalarsAreConvertedOnce) {
  const std::string feet = segy_bytes(shot, {.feet = true});
  const auto receiver = [&](std::int64_t scalar) {
    return parse(with_trace_field(with_trace_field(feet, 81, 4, 500), 71, 2, scalar)).traces[0].receiver->x;
  };
  EXPECT_DOUBLE_EQ(receiver(-100), 1.524);
  EXPECT_DOUBLE_EQ(receiver(0), 152.4);
  EXPECT_DOUBLE_EQ(receiver(10), 1524.0);
  EXPECT_DOUBLE_EQ(*parse(with_trace_field(feet, 37, 4, -10)).traces[0].offset, -3.048);
  EXPECT_DOUBLE_EQ(*parse(with_trace_field(with_trace_field(feet, 41, 4, 1000), 69, 2, -10)).traces[0].receiver->z,
                   30.48);
  EXPECT_TRUE(parse(with_trace_field(feet, 71, 2, 82)).diagnostics.has("odd_scalar"));
}

TEST(Segy, UnsetGeometryIsNotZeroAndAnglesAreNotMetres) {
  const std::string bare = with_trace_field(with_trace_field(segy_bytes(shot), 73, 4, 0), 81, 4, 0);
  EXPECT_EQ(parse(bare).traces[1].receiver, std::nullopt);
  EXPECT_EQ(parse(bare).traces[1].offset, 7.0);
  const Record seconds = parse(with_trace_field(with_trace_field(bare, 81, 4, 18'540'000), 89, 2, 2));
  EXPECT_EQ(seconds.traces[0].receiver, (Position{51.5, 0.0, std::nullopt, true}));
  EXPECT_TRUE(seconds.diagnostics.has("angular_coordinates"));
  const Record packed = parse(with_trace_field(with_trace_field(bare, 81, 4, -51'303'600), 89, 2, 4));
  EXPECT_DOUBLE_EQ(packed.traces[0].receiver->x, -51.51);
}

TEST(Segy, TimeScalarAndComponentsApplyFromRevisionOne) {
  const auto trace = [](int revision) {
    return parse(with_trace_field(with_trace_field(segy_bytes(shot, {.revision = revision}), 215, 2, -10), 29, 2, 13))
        .traces[0];
  };
  EXPECT_EQ(trace(0).first_sample, -0.01);
  EXPECT_EQ(trace(0).component, std::nullopt);
  EXPECT_EQ(trace(1).first_sample, -0.001);
  EXPECT_EQ(trace(1).component, Component::transverse);
  EXPECT_TRUE(parse(with_trace_field(segy_bytes(shot), 29, 2, 4)).traces[0].auxiliary);
}

TEST(Segy, TakesTheSampleCountThatFits) {
  std::string wrong_binary = segy_bytes(shot);
  put_integer(wrong_binary, 3220, 2, 90, true);  // Two such traces would fill the file too.
  std::string junk_blocks = segy_bytes(shot, {.revision = 0});
  put_integer(junk_blocks, 3504, 2, 77, true);
  std::string end_marked = segy_bytes(shot, {.extra_text_blocks = 2});
  put_integer(end_marked, 3504, 2, -1, true);
  end_marked.replace(6800, 16, "((SEG: EndText))");
  for (const std::string& bytes :
       {wrong_binary, junk_blocks, end_marked, with_trace_field(segy_bytes(shot), 115, 2, 462),
        with_trace_field(segy_bytes(shot), 115, 4, 0)}) {
    const Record record = parse(bytes);
    ASSERT_EQ(record.traces.size(), 3U);
    EXPECT_EQ(record.traces[2].samples, shot.traces[2].samples);
    EXPECT_EQ(record.traces[2].sample_interval, 0.00025);
  }
  const std::vector<Gather> uneven{shot, small_gather(2, 25)};
  EXPECT_EQ(parse(segy_bytes(uneven)).traces.at(4).samples, uneven[1].traces[1].samples);
}

TEST(Segy, AFalseSampleFormatIsNoticedAndCanBeOverridden) {
  Gather quiet = small_gather(3, 400);
  for (Trace& trace : quiet.traces) {
    for (double& sample : trace.samples) sample /= 64.0;
  }
  std::string bytes = segy_bytes(quiet, {.big_endian = false});
  put_integer(bytes, 3224, 2, 1, false);
  EXPECT_TRUE(parse(bytes).diagnostics.has("doubtful_sample_format"));
  EXPECT_EQ(parse(bytes, {.sample_format = "float32"}).traces[0].samples, quiet.traces[0].samples);
  put_integer(bytes, 3224, 2, 0, false);
  EXPECT_THAT(fault_of(bytes), HasSubstr("set sample_format"));
  EXPECT_EQ(parse(bytes, {.sample_format = "float32"}).traces[0].samples, quiet.traces[0].samples);
  EXPECT_THAT(fault_of(bytes, {.sample_format = "real"}), HasSubstr("Use one of: ibm32"));
}

TEST(Su, ACountThatReadsAlikeInBothOrdersIsSettledByTheSamples) {
  const Gather gather = small_gather(2, 257);
  for (const bool big : {false, true}) {
    EXPECT_EQ(parse(su_bytes(gather, {.big_endian = big})).traces[1].samples, gather.traces[1].samples);
  }
}

// Ten lines of two traces, after a first cell that counts up in steps.
std::string columns(const std::string& top, double step, const std::string& rest) {
  std::string text = top;
  for (int i = 0; i < 10; ++i) text += std::to_string(i * step) + rest + "\r\n";
  return text;
}

TEST(ColumnText, TakesTheIntervalFromAColumnOfTimes) {
  const auto interval = [](const std::string& text) { return parse(text).traces.at(1).sample_interval; };
  EXPECT_EQ(interval(columns("Line 1, shot 2\n\ntime_ms,a,b\n", 0.5, ",1,2")), 0.0005);
  EXPECT_EQ(interval(columns("Time;a;b\n(ms);V;V\n", 1.0, ";1,5;2")), 0.001);
  EXPECT_EQ(interval(columns("", 0.002, "  1 2")), 0.002);
  EXPECT_EQ(interval(columns("", 1.0, "  1 2")), std::nullopt);
  EXPECT_TRUE(parse(columns("", 0.25, "\t1\t2")).diagnostics.has("time_unit"));
  EXPECT_THAT(fault_of(columns("time,a,b\n", 0.001, ",1,2") + "0.011,1,2\n"), HasSubstr("even steps"));
}

TEST(ColumnText, ARowOfChannelNumbersOrPositionsIsAHeading) {
  const std::string body = column_text(small_gather(4, 20), false);
  for (const char* heading : {"1\t2\t3\t4", "10\t12.5\t15\t17.5"}) {
    EXPECT_EQ(parse(heading + body.substr(body.find('\n'))).traces[3].samples, small_gather(4, 20).traces[3].samples);
  }
}

TEST(ColumnText, ASilentFirstSampleIsNotAHeading) {
  Gather gather = small_gather(4, 20);
  for (Trace& trace : gather.traces) trace.samples[0] = 0.0;
  EXPECT_EQ(parse(column_text(gather, false)).traces[0].samples, gather.traces[0].samples);
}

TEST(ColumnText, FaultsNameTheirLine) {
  const std::string text = column_text(shot, false);
  EXPECT_THAT(fault_of(text + "1\tx\t3\n"), HasSubstr("line 42, column 2: \"x\" is not a number"));
  EXPECT_THAT(fault_of(text + "1\t2\n1\t2\t3\n"), HasSubstr("line 42: the line has 2 values"));
  EXPECT_THAT(fault_of(text + "1\t2"), HasSubstr("line 42: the file is cut short"));
  EXPECT_EQ(parse(text + "1\t2", {.accept_cut_file = true}).traces[0].samples, shot.traces[0].samples);
}

/// Six traces after the named columns of times and sample numbers.
WorkbookSheet sheet_of_traces(const std::string& name, const std::vector<std::string>& axes) {
  WorkbookSheet sheet{.name = name, .rows = std::vector<std::vector<FieldValue>>(40)};
  for (const std::string& axis : axes) {
    sheet.columns.push_back({axis});
    for (int n = 0; n < 40; ++n) sheet.rows[n].emplace_back(axis == "Sample" ? n + 1.0 : 0.5 * n);
  }
  for (const Trace& trace : small_gather(6, 40).traces) {
    sheet.columns.push_back({"Ch" + std::to_string(trace.channel)});
    for (int n = 0; n < 40; ++n) sheet.rows[n].emplace_back(trace.samples[n]);
  }
  return sheet;
}

TEST(ColumnText, NeitherSampleNumbersNorTimesBecomeATrace) {
  for (const auto& axes : {std::vector{"Sample"s, "Time (ms)"s}, std::vector{"Time (ms)"s, "Sample"s}}) {
    const Record record = parse(format_xlsx({sheet_of_traces("a", axes)}));
    ASSERT_EQ(record.traces.size(), 6U);
    EXPECT_EQ(record.traces[0].sample_interval, 5e-4);
  }
}

TEST(ColumnText, EachSheetOfTracesIsAShot) {
  const WorkbookSheet notes{"notes", {{"crew", FieldKind::text}}, {{"north"s}}};
  const Record record =
      parse(format_xlsx({notes, sheet_of_traces("a", {"Time (ms)"}), sheet_of_traces("b", {"Time (ms)"})}));
  EXPECT_THAT(split_into_shots(record.traces), ElementsAre(::testing::SizeIs(6), ::testing::SizeIs(6)));
  EXPECT_TRUE(record.diagnostics.has("sheets_as_shots"));
}

}  // namespace
}  // namespace stratawave::testing
