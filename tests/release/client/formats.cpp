#include <stratawave/formats/model_file.hpp>
#include <stratawave/formats/record.hpp>
#include <stratawave/formats/setting_values.hpp>

#include "client.hpp"

using namespace stratawave;

namespace {

CLIENT_TEST(model_file_declarations) {
  FUNCTION(read_layered_model, LayeredModel(const std::filesystem::path&, Diagnostics*));
  FUNCTION(parse_layered_model, LayeredModel(std::string_view, const std::string&, Diagnostics*));
}

CLIENT_TEST(record_declarations) {
  FIELDS(Position, FIELD(x, double), FIELD(y, std::optional<double>), FIELD(z, std::optional<double>),
         FIELD(angular, bool));
  static_assert(std::equality_comparable<Position>);
  FIELDS(RecordTrace, FIELD(samples, std::vector<double>), FIELD(descaling, double),
         FIELD(sample_interval, std::optional<double>), FIELD(first_sample, double), FIELD(skew, double),
         FIELD(source, std::optional<Position>), FIELD(receiver, std::optional<Position>),
         FIELD(offset, std::optional<double>), FIELD(shot, int), FIELD(channel, int), FIELD(stack, int),
         FIELD(marked_dead, bool), FIELD(auxiliary, bool), FIELD(component, std::optional<Component>),
         FIELD(in_line, bool), FIELD(length_unit, double));
  FIELDS(Record, FIELD(format, std::string), FIELD(sample_format, std::string), FIELD(byte_order, std::string),
         FIELD(instrument, std::string), FIELD(traces, std::vector<RecordTrace>), FIELD(diagnostics, Diagnostics));
  FIELDS(RecordOptions, FIELD(accept_cut_file, bool), FIELD(sample_format, std::string));
  FUNCTION(read_record, Record(const std::filesystem::path&, const RecordOptions&));
  FUNCTION(parse_record, Record(std::string_view, const std::string&, const RecordOptions&));
  FUNCTION(looks_like_record, bool(const std::filesystem::path&));
}

CLIENT_TEST(setting_values_declarations) {
  FIELDS(Distances, FIELD(listed, std::vector<double>), FIELD(first, double), FIELD(spacing, double));
  METHOD(Distances, at, double(std::size_t) const);
  ALIAS(SettingTexts, std::map<std::string, std::string>);
}

CLIENT_TEST(models_are_read_from_files_and_bytes) {
  const std::string table = "thickness_m,vp_m_s,vs_m_s,density_kg_m3\n4,400,200,1800\n0,1600,300,2000\n";
  Diagnostics diagnostics;
  CHECK_NEAR(parse_layered_model(table, "model.csv").at(0).stiffness.c44, 72e6);
  CHECK(parse_layered_model("2\n4 400 200 1800\n0 1600 300 2000\n", "geopsy.txt", &diagnostics).size() == 2);
  CHECK_NEAR(read_layered_model(client::data("inputs/vti_model.csv")).at(0).stiffness.c66, 96.8e6);
  CHECK_NEAR(read_layered_model(client::data("inputs/vti_model.csv"), &diagnostics).at(0).stiffness.c33, 288.8e6);
}

CLIENT_TEST(records_are_read_from_files_and_bytes) {
  const std::filesystem::path file = client::data("field/shots/p1.sg2");
  CHECK(looks_like_record(file) && !looks_like_record(client::data("inputs/vti_model.csv")));
  const Record record = read_record(file);
  CHECK(record.format == "SEG-2" && record.sample_format == "int16" && record.byte_order == "little");
  CHECK(record.traces.at(1).receiver == Position{1.5} && record.traces.at(1).sample_interval == 0.001);
  CHECK(read_record(file, {.accept_cut_file = true}).traces.size() == record.traces.size());

  std::string text = "Time (ms)\ta\tb\n";
  for (int row = 0; row < 10; ++row) text += std::to_string(2 * row) + "\t0.5\t-1.5\n";
  CHECK(parse_record(text, "shot.txt").format == "text");
  CHECK(parse_record(text, "shot.txt", {}).traces.at(1).samples.at(0) == -1.5);
}

CLIENT_TEST(distances_are_listed_or_spaced) {
  CHECK(Distances{.first = 1, .spacing = 2}.at(3) == 7);
  CHECK(Distances{.listed = {1, 5}}.at(1) == 5);
}

}  // namespace
