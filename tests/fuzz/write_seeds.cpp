// Writes small valid files of every layout, in one folder for each fuzz target.
#include <fmt/core.h>

#include <cstdio>
#include <map>
#include <vector>

#include "stratawave/core/error.hpp"
#include "stratawave/formats/exchange/first_break_file.hpp"
#include "stratawave/formats/exchange/geopsy.hpp"
#include "stratawave/formats/file_io.hpp"
#include "support/files.hpp"
#include "support/record_writers.hpp"

namespace stratawave::testing {
namespace {

using namespace std::string_literals;
using Seeds = std::map<std::string, std::vector<std::string>>;

void add_records(Seeds& seeds) {
  const Gather gather = small_gather(3, 9);
  const Seg2Options talkative{.units = "FEET",
                              .file_strings = {{"INSTRUMENT", "SUMMIT X One"}, {"NOTE", "a\nb"}},
                              .trace_strings = {{"DELAY", "0,2"},
                                                {"DESCALING_FACTOR", "1.5E-004"},
                                                {"RECEIVER", "VERTICAL_GEOPHONE"},
                                                {"RECEIVER_LOCATION", "1.5, 2, 3 m"},
                                                {"SKEW", "1 us"},
                                                {"STACK", "2"},
                                                {"TRACE_TYPE", "DEAD"}}};
  seeds["seg2"] = {seg2_bytes(gather, talkative), seg2_bytes(gather, {.terminators = false})};
  for (const bool big : {false, true}) {
    for (const int format : {1, 2, 3, 4, 5}) seeds["seg2"].push_back(seg2_bytes(gather, {format, big}));
    for (const int format : {1, 2, 3, 5, 6, 7, 8, 9})
      seeds["segy"].push_back(segy_bytes(gather, {format, big, format % 3}));
    seeds["su"].push_back(su_bytes(gather, {.big_endian = big}));
    seeds["su"].push_back(su_bytes(small_gather(1, 257), {.big_endian = big}));
    seeds["column_text"].push_back("Site 1\n\n" + column_text(gather, big));
  }
  seeds["segy"].push_back(segy_bytes(gather, {.revision = 2, .feet = true, .extra_text_blocks = 1}));
  seeds["column_text"].emplace_back("t;a\nms;V\n0;1,5\n1;2\n2;NaN\n3;1\n4;0\n5;-1\n6;2\n7;1\n8;0\n");
}

void add_text(Seeds& seeds) {
  seeds["text"] = {"-1.5e-3",       "۱٬۲۳۴٫۵",          "\xFF\xFEx\0\r\0\n\0"s,
                   "\0a\0b\0,\0c"s, "Stra\xDF\xF6\r\n", "\xE3\xC7\xD3\xE5 \xD1\xD3"};
  seeds["table"] = {"name,time_s,distance_m,saturated,mode\n\"a, \"\"b\"\"\",0.5,1,yes,0\n'=c,1e-3,\"1,234.5\",no,1\n",
                    "sep=;\nTitle\n\nTime;Distance [ft];Name\n(ms);;\n1,5;1.234;x\n# note\n۲٫۵;3 m;y\nTotal;4;\n",
                    "# time_s mode\n1 2\n3\t4", "\ttime_us\tnote\n0\t5\t007\n"};
}

void add_exchange_files(Seeds& seeds) {
  const std::vector<FirstBreak> breaks{{.receiver = 2.0, .time = 0.005, .error = 0.001},
                                       {.receiver = 4.0, .time = 0.009, .error = 0.001}};
  seeds["first_breaks"] = {format_sgt(breaks, [](double x) { return 100.0 + x; }),
                           "2\n#x y z\n0 0 1\n2 0 3\n2\n#g s t/ms valid\n2 1 5 1\n1 2 nan 0\n0\n",
                           "source_m,receiver_m,time_s,error_s,component,channel\n0,2,0.005,0.001,transverse,1\n"};
  const std::vector<DispersionPick> curve{{.frequency = 10.0, .velocity = 200.0, .error = 5.0},
                                          {.wave = Wave::love, .mode = 1, .frequency = 20.0, .velocity = 250.0}};
  seeds["curve"] = {format_geopsy_curves(curve), "# Mode 0\n10 0.005 0.000125\n",
                    "frequency_hz,velocity_m_s,error_m_s,wave,mode,station_m\n10,200,5,love,0,23\n"};
  seeds["oscilloscope"] = {"Time;A;B\n(ms);(V);(mV)\n", "X;CH1;CH2;Start;Increment\nSequence;Volt;Volt;0;1e-6\n",
                           "delta t;4,0E-7\n"};
  for (std::string& text : seeds["oscilloscope"]) {
    for (int i = 0; i < 20; ++i) text += fmt::format("{};{},5;-{}\n", i, i % 3, i % 4);
  }
  seeds["model"] = {format_geopsy_model({isotropic_layer(2, 400, 180, 1800), isotropic_layer(0, 900, 400, 2000)}),
                    "thickness_m,vp_m_s,vs_m_s,density_kg_m3\n2,400,180,1800\ninf,900,400,2000\n",
                    "thickness_m,vph_m_s,vpv_m_s,vsv_m_s,vsh_m_s,eta,density_kg_m3\n0,440,400,180,207,0.9,1800\n"};
}

/// Other programs' files, from the tests of the commands.
void add_cases(Seeds& seeds) {
  const std::map<std::string, std::vector<std::string>> files{
      {"sac", {"formats-not-named/n00.sac"}},
      {"miniseed", {"formats-not-named/shot.mseed"}},
      {"segy", {"segy-rev2/rev20_ext_only.sgy", "segy-rev2/rev21_ext.sgy", "segy-rev2/rev20_trailer_unknown.sgy"}},
      {"first_breaks", {"pick-files-refused/p.vs", "pick-files-refused/p.sgt"}},
      {"curve",
       {"geopsy-invalid/c.txt", "foreign-curves/dinver_target/c.target", "foreign-curves/swprepost_csv/c.csv",
        "foreign-curves/swprocess_json/c.json"}},
      {"oscilloscope", {"gds-bes/r.bes"}},
      {"number_table", {"gds-stages/cu80.gds", "false-no-contraction/t.csv"}},
      {"ags", {"ags4-cons/o.ags"}}};
  for (const auto& [target, names] : files) {
    for (const std::string& name : names)
      seeds[target].push_back(contents_of(source_path("tests/cli/data/cases/" + name)));
  }
  seeds["number_table"].emplace_back("Stress;e\nLoading\n25 kPa;1,2\n50;1,18;;Gs;2,65\n0,1 MPa;1,15\n200;1\n");
  // A Dinver target is XML in an archive, and is read without the archive too.
  seeds["curve"].emplace_back(
      "<Dinver><TargetList><Target "
      "type=\"dispersion\"><ModalCurve><Mode><slowness>Phase</slowness><polarisation>Love</polarisation><index>1</"
      "index></Mode>"
      "<StatPoint><x>5</x><mean>0.004</mean><stddev>0.0002</stddev><weight>1</weight><valid>true</valid></StatPoint></"
      "ModalCurve></Target></TargetList></Dinver>");
}

}  // namespace
}  // namespace stratawave::testing

int main(int count, char** arguments) {
  using namespace stratawave::testing;
  try {
    stratawave::require(count == 2, "usage: write_fuzz_seeds FOLDER");
    Seeds seeds;
    add_records(seeds);
    add_text(seeds);
    add_exchange_files(seeds);
    add_cases(seeds);
    for (const auto& [target, files] : seeds) {
      for (std::size_t i = 0; i < files.size(); ++i) {
        stratawave::write_file(fmt::format("{}/{}/seed-{}", arguments[1], target, i), files[i]);
      }
    }
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
