#include "stratawave/formats/tables/table.hpp"

#include <cpl_vsi.h>
#include <fmt/core.h>
#include <gmock/gmock.h>
#include <sys/stat.h>

#include <cmath>

#include "stratawave/formats/file_io.hpp"
#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/formats/text.hpp"
#include "support/files.hpp"

namespace stratawave::testing {
namespace {

namespace fs = std::filesystem;
using namespace std::string_literals;
using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

Table table_of(const std::string& bytes) {
  return parse_table(bytes, "t.csv", {.required = {"distance_m", "time_s"}, .optional = {"name", "saturated", "x"}});
}

// The two required columns as "distance time; ...".
std::string values_of(const std::string& bytes) {
  const Table table = table_of(bytes);
  std::string text;
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    const double distance = table.number(row, "distance_m");
    text += fmt::format("{} {}; ", distance, table.number(row, "time_s"));
  }
  return text;
}

std::string table_fault_of(const std::string& bytes) {
  return input_error_of([&] { values_of(bytes); });
}

std::string utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t c : text) {
    for (const bool high : {big_endian, !big_endian}) bytes.push_back(static_cast<char>(high ? c >> 8 : c & 0xFF));
  }
  return bytes;
}

std::string text_cell(const std::string& reference, const std::string& text) {
  return fmt::format(R"(<c r="{}" t="inlineStr"><is><t>{}</t></is></c>)", reference, text);
}

// The smallest XLSX workbook with these rows on its sheets.
std::string workbook(const std::vector<std::string>& sheets, const std::string& shared_strings = "") {
  const ScratchFolder folder;
  const fs::path file = folder.path() / "book.zip";
  const auto add = [&](const std::string& member, const std::string& content) {
    VSILFILE* output = VSIFOpenL(fmt::format("/vsizip/{}/{}", file.string(), member).c_str(), "wb");
    VSIFWriteL(content.data(), 1, content.size(), output);
    VSIFCloseL(output);
  };
  std::string list;
  std::string links;
  for (std::size_t i = 1; i <= sheets.size(); ++i) {
    list += fmt::format(R"(<sheet name="S{0}" sheetId="{0}" r:id="rId{0}"/>)", i);
    links += fmt::format(R"(<Relationship Id="rId{0}" Target="worksheets/sheet{0}.xml" Type="x/worksheet"/>)", i);
    add(fmt::format("xl/worksheets/sheet{}.xml", i),
        "<worksheet><sheetData>" + sheets[i - 1] + "</sheetData></worksheet>");
  }
  add("[Content_Types].xml",
      "<Types><Override "
      "ContentType=\"application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml\"/></Types>");
  add("xl/workbook.xml", "<workbook xmlns:r=\"r\"><sheets>" + list + "</sheets></workbook>");
  add("xl/_rels/workbook.xml.rels", "<Relationships>" + links + "</Relationships>");
  add("xl/sharedStrings.xml", "<sst>" + shared_strings + "</sst>");
  return contents_of(file);
}

const std::string heading_row =
    "<row r=\"2\">" + text_cell("B2", "Distance (m)") + text_cell("C2", "time_ms") + "</row>";

TEST(FileInput, NamesWhatIsWrongWithAPath) {
  const ScratchFolder folder;
  const auto fault = [](const fs::path& file) { return input_error_of([&] { static_cast<void>(read_file(file)); }); };
  EXPECT_THAT(fault(folder.path() / "none.csv"), HasSubstr("none.csv: there is no such file"));
  EXPECT_THAT(fault(folder.path()), HasSubstr("this is a folder"));
  ASSERT_EQ(mkfifo((folder.path() / "pipe").c_str(), 0600), 0);
  EXPECT_THAT(fault(folder.path() / "pipe"), HasSubstr("a pipe or a device"));
  const fs::path huge = folder.write("huge", "abc");
  fs::resize_file(huge, input_limits::file_bytes + 1);
  EXPECT_THAT(fault(huge), HasSubstr("over the limit"));
  EXPECT_EQ(read_file_start(huge, 2), "ab");
}

TEST(FileOutput, LeavesTheOldFileWholeAfterAFailure) {
  const ScratchFolder folder;
  const fs::path target = folder.path() / "new/folder/site.gpkg";
  write_file(target, "old");
  const auto fail_midway = [&](const fs::path& temporary) {
    EXPECT_EQ(temporary.parent_path(), target.parent_path());
    EXPECT_EQ(temporary.extension(), ".gpkg");
    write_file(temporary, "half");
    throw std::domain_error("stopped");
  };
  EXPECT_THROW(replace_file(target, fail_midway), std::domain_error);
  EXPECT_EQ(read_file(target), "old");
  EXPECT_EQ(std::distance(fs::directory_iterator(target.parent_path()), {}), 1);
  write_file(target, "new");
  EXPECT_EQ(read_file(target), "new");
  EXPECT_THAT([&] { write_file(target / "below.csv", ""); },
              ::testing::ThrowsMessage<std::runtime_error>(HasSubstr("below.csv: the file cannot be written")));
}

TEST(Text, IsDecodedToUtf8) {
  const auto decode = [](const std::string& bytes) { return decode_text(bytes, "t.txt"); };
  EXPECT_EQ(decode("\xEF\xBB\xBFx\r\ny\rz\r\r\n\x1A"), "x\ny\nz\n");
  for (const bool big : {false, true}) {
    EXPECT_EQ(decode(utf16(u"\uFEFFرس\r\n", big)), "رس\n");
    EXPECT_EQ(decode(utf16(u"name = \"رس\"", big)), "name = \"رس\"");
  }
  EXPECT_EQ(decode("Gr\xF6\xDF"
                   "e,\xB5s,20\xB0"),
            "Größe,µs,20°");
  EXPECT_EQ(decode("Fontaines sal\xE9"
                   "es, \x80"),
            "Fontaines salées, €");
  EXPECT_EQ(decode("soil\n\xE3\xC7\xD3\xE5,1\n\xD1\xD3,2\n"), "soil\nماسه,1\nرس,2\n");
  EXPECT_EQ(decode("\xCF\xE5\xF1\xEE\xEA \xEC\xE5\xEB\xEA\xE8\xE9,1\n\xE3\xEB\xE8\xED\xE0,2"),
            "Песок мелкий,1\nглина,2");
  EXPECT_EQ(decode("äöü \xE9"), "äöü \uFFFD");
  EXPECT_THAT(input_error_of([&] { decode("\x89PNG\r\n\x1A\n"); }), HasSubstr("t.txt: this is a PNG image"));
  EXPECT_THAT(input_error_of([&] { decode("a\nb\0c"s); }),
              HasSubstr("line 2: the text holds the control character 0x00"));
}

TEST(Text, NumbersAreFiniteAndFreeOfLocale) {
  EXPECT_EQ(parse_number(" +998.00E-09 "), 998e-9);
  EXPECT_EQ(parse_number("−.5"), -0.5);
  EXPECT_EQ(parse_number("1.5D3"), 1500.0);
  EXPECT_EQ(parse_number("۱٬۲۳۴٫۵"), 1234.5);
  EXPECT_EQ(parse_number("\u200F٤٢"), 42.0);
  for (const char* text :
       {"", "-", ".", "+-1", "nan", "inf", "1e999", "0x10", "1,5", "1,234", "10 200", "1.2.3", "3 m"}) {
    EXPECT_EQ(parse_number(text), std::nullopt) << text;
  }
}

TEST(Text, SuggestsOnlyNearNames) {
  const std::vector<std::string> keys{"source_m", "receivers_m", "component", "crs"};
  EXPECT_EQ(nearest_name("recievers_m", keys), "receivers_m");
  EXPECT_EQ(nearest_name("Source", keys), "source_m");
  EXPECT_EQ(nearest_name("csr", keys), "crs");
  EXPECT_EQ(nearest_name("weather", keys), std::nullopt);
}

TEST(TableReader, GivesOneResultHoweverTheTableWasSaved) {
  const std::vector<std::string> spellings{
      "distance_m,time_s\n-2.5,0.004\n1250,0.5\n",
      "\xEF\xBB\xBFTIME_S , Distance_M\r\n4e-3, -2.5\r\n0.5, 1250",
      utf16(u"\uFEFFdistance_m\ttime_s\r\n-2.5\t0.004\r\n1250\t0.5\r\n", false),
      "distance_m;time_s\n-2,5;0,004\n1.250;0,5\n",
      "distance_m;time_s\n-2,5;0,004\n1\u00A0250;0,5\n",
      "sep=:\ndistance_m:time_s\n-2.5:0.004\n1250:0.5\n",
      "\"distance_m\",\"time_s\"\n\"-2,5\",\"0,004\"\n\"1250\",\"0,5\"\n",
      "distance_m,time_s\n-2.5,0.004\n\"1,250\",0.5\n",
      "Site \"A\nTime,12:30\n\n,Distance (m),,Time [s],\n,-2.5,,0.004,\n,,,,\n# checked\n,1250,,0.5,\n,,,,\n",
      "Distance (m)   Time (ms)\n  -2.5    4\n  1250  500\n",
      "# distance_m time_s\n-2.5 0.004\n1250 0.5\n",
      "# distance_m, time_s, as picked\ndistance,time\ncm,ms\n-250,4\n125000,500\n",
      "distance_m,time_s\n(m),(ms)\n-2.5,4\n1250,500\n",
      "distance_km,Time in µs\n-0.0025,4000\n1.25,500000\n",
      "distance_m,time_s\n-2.5 m,4ms\n1250,0.5 s\n",
      "distance_m,time_s\n-2.5,0.004\ndistance_m,time_s\n1250,0.5\nTotal,0.504\n",
      "distance_m،time_s\n−۲٫۵،۰/۰۰۴\n١٢٥٠،٠٫٥\n",
      workbook({"<row r=\"1\">" + text_cell("A1", "Notes") + "</row>",
                heading_row + R"(<row r="3"><c r="B3"><v>-2.5</v></c><c r="C3"><v>4</v></c></row>)" +
                    R"(<row r="5"><c r="B5"><v>1250</v></c>)" + text_cell("C5", "۵۰۰") + "</row>"})};
  for (const std::string& bytes : spellings) EXPECT_EQ(values_of(bytes), "-2.5 0.004; 1250 0.5; ") << bytes;
}

TEST(TableReader, ConvertsOrRefusesAUnitButNeverIgnoresIt) {
  EXPECT_EQ(values_of("distance_m,time_s\nft,s\n10,1\n"), "3.048 1; ");
  EXPECT_TRUE(table_of("distance_m,time_s\nft,s\n10,1\n").diagnostics().has("unit_conflict"));
  EXPECT_EQ(values_of("distance_m,time_s (ms)\n10,1\n"), "10 0.001; ");
  EXPECT_TRUE(table_of("distance,time_s\n10,1\n").diagnostics().has("column_unit"));
  EXPECT_THAT(table_fault_of("distance_m,time_s\nchains,s\n10,1\n"),
              HasSubstr("line 2, column distance_m: the unit \"chains\""));
  EXPECT_THAT(table_fault_of("distance_m,Time (m/s)\n10,1\n"), HasSubstr("cannot be converted to s"));
  EXPECT_THAT(table_fault_of("distance_m,time_s,X (ft)\n10,1,3\n"),
              HasSubstr("column x: this column cannot be given in ft"));
  EXPECT_THAT(table_fault_of("distance_m,time_s\n10 kPa,1\n"), HasSubstr("\"10 kPa\" is not a number"));
  EXPECT_EQ(table_of("distance_m,time_s,stress_kpa\nm,s,MPa\n1,1,0.2\n").normalised(0, "stress_kpa"), "200");
}

TEST(TableReader, NamesTheCauseOfEachFault) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"distance_m,time_s\n\"1,234\",1\n", "t.csv: line 2, column distance_m: \"1,234\" is ambiguous"},
      {"distance_m;time_s\n1.234;1\n", "may be 1.234 or 1234"},
      {"distance_m,time_s,TIME_S\n1,2,3\n", "line 1: columns 2 and 3 are both \"time_s\""},
      {"distance_m,time_s\n1,5,0,2\n",
       "line 2: the row has 4 cells but the heading has 2. If a comma is part of a number"},
      {"distance_m,time_s\n1\n2,3\n", "line 2: the row has 1 of the heading's 2 cells. Give"},
      {"distance_m,time_s\n2,3\n1",
       "line 3: the row has 1 of the heading's 2 cells and no line end, so the file seems cut"},
      {"distance_m,tmie_s\n2,3\n", "there is no column time_s. If \"tmie_s\" is meant"},
      {"1,2\n3,4\n", "no row names the columns"},
      {"distance_m,time_s,name\n1,2,\"a\nb\"\n\n3,fast,c\n", "line 5, column time_s: \"fast\" is not a number"},
      {"distance_m,time_s\n#DIV/0!,2\n", "Mend the formula"},
      {"distance_m,time_s\n1,\n", "line 2, column time_s: the cell is empty"},
      {" \n", "the file is empty"},
      {"\xD0\xCF\x11\xE0\0\0\0\0"s, "old or password-protected Office document"},
      {std::string(20000, ','), "over the limit of 16384 columns"}};
  for (const auto& [bytes, message] : cases) EXPECT_THAT(table_fault_of(bytes), HasSubstr(message));
  EXPECT_TRUE(table_of("distance_m,time_s\n1,0.125\n2,0.250\n3,0.3").diagnostics().has("possibly_cut"));
  EXPECT_TRUE(table_of("distance_m,time_s\n#1,0.125\n2,0.250\n").diagnostics().has("commented_row"));
}

TEST(TableReader, ReadsFlagsAndPassesUnknownColumnsOn) {
  const Table table = table_of(
      "Boring;time_s;distance_m;Saturated;OCR;time_s_p05;Label\n007;1;2;YES;1,50;;a,5\n12;1;2;;n/"
      "a;;1,5\n13;1;2;maybe;2;;b\n");
  EXPECT_THAT(table.column_names(),
              ElementsAre("Boring", "time_s", "distance_m", "saturated", "OCR", "time_s_p05", "Label"));
  EXPECT_EQ(table.normalised(0, "Boring"), "007");
  EXPECT_EQ(table.normalised(0, "OCR"), "1.5");
  EXPECT_EQ(table.normalised(1, "Label"), "1,5");
  EXPECT_EQ(table.optional_number(1, "OCR"), std::nullopt);
  EXPECT_EQ(table.optional_number(1, "x"), std::nullopt);
  EXPECT_EQ(table.optional_flag(0, "saturated"), true);
  EXPECT_EQ(table.optional_flag(1, "saturated"), std::nullopt);
  EXPECT_THAT(input_error_of([&] { static_cast<void>(table.optional_flag(2, "saturated")); }),
              AllOf(HasSubstr("line 4, column saturated"), HasSubstr("neither yes nor no")));
}

TEST(TableReader, RefusesDoubtfulAndOversizedWorkbooks) {
  const std::string sheet =
      heading_row + "<row r=\"7\">" + text_cell("B7", "1.750") + text_cell("C7", "0,5") + "</row>";
  EXPECT_THAT(table_fault_of(workbook({sheet})), HasSubstr("row 7, column distance_m: \"1.750\" is ambiguous"));
  EXPECT_THAT(table_fault_of(workbook({sheet, sheet})), HasSubstr("the sheets \"S1\" and \"S2\" both"));
  EXPECT_THAT(table_fault_of(workbook({sheet}).substr(0, 300)), HasSubstr("cut or damaged workbook"));
  EXPECT_THAT(table_fault_of(workbook({sheet + "<row r=\"8\"><c></row>"})), HasSubstr("cut or damaged workbook"));
  EXPECT_THAT(table_fault_of(workbook({sheet + "<row r=\"900000\">" + text_cell("ZZ900000", "x") + "</row>"})),
              HasSubstr("more than the limit"));

  std::string references;
  for (int i = 0; i < 5000; ++i) references += R"(<row><c t="s"><v>0</v></c></row>)";
  EXPECT_THAT(table_fault_of(workbook({references}, "<si><t>" + std::string(1'000'000, 'x') + "</t></si>")),
              HasSubstr("more than the limit"));
}

TEST(CsvOutput, NumbersArePlain) {
  EXPECT_EQ(format_number(0.0000625), "0.0000625");
  EXPECT_EQ(format_number(183.4567, 4), "183.5");
  EXPECT_EQ(format_number(999.96, 4), "1000");
  EXPECT_EQ(format_number(7632624.454, 4), "7632624");
  EXPECT_EQ(format_number(-0.0), "0");
  EXPECT_EQ(format_number(2.5e-12), "2.5e-12");
  EXPECT_EQ(format_decimals(-0.0004, 3), "0");
  EXPECT_EQ(format_decimals(100.0, 3), "100");
}

TEST(CsvOutput, QuotesTextAndKeepsFormulasFromRunning) {
  CsvWriter csv({"a", "b", "c"});
  csv.text("say \"no\", twice").number(std::nullopt).number(std::nan("")).end_row();
  csv.add_row({"=1+1", "-2.5", "@x"});
  EXPECT_EQ(csv.str(), "a,b,c\n\"say \"\"no\"\", twice\",,\n'=1+1,-2.5,'@x\n");
  EXPECT_THROW(csv.integer(1).end_row(), std::logic_error);
}

}  // namespace
}  // namespace stratawave::testing
