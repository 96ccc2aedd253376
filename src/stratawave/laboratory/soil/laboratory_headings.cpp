// The headings under which laboratories and their software list each quantity.
#include <algorithm>
#include <array>
#include <string_view>

#include "stratawave/formats/text.hpp"
#include "stratawave/laboratory/soil/detail/laboratory_columns.hpp"

namespace stratawave::detail {
namespace {

/// Each list is of spellings between blanks, in lower case and with their words run together.
struct Rule {
  std::string_view quantity;
  std::string_view symbols;  ///< Whole headings.
  std::string_view first;    ///< Or the heading holds one of these ...
  std::string_view second;   ///< ... and one of these.
};

constexpr std::string_view strain_words = "strain eps dehnung deform déform";
constexpr std::string_view stress_words = "stress sig press spannung druck contrainte";

// The first rule that fits holds. Those without a quantity keep look-alikes out.
// clang-format off
constexpr auto rules = std::to_array<Rule>({
    {"", "", "change delta", "void vides porenzahl"},
    {"void_ratio", "e voids void", "void poren vides", "ratio zahl indice"},
    {"stage", "stage stageno stagenr stagenumber phase phaseno phasenumber", "", ""},
    {"", "", "ratio rate log sqrt modul precon time index force load", ""},
    {"", "epsq epss epsd", "shear deviator plastic", strain_words},
    {"volumetric_strain", "epsv epsvol epsp ev evol dvv dvv0 deltavv deltavv0", "vol", strain_words},
    {"radial_strain", "eps3 epsr epsrad epsh er e3", "radial lateral horizontal", strain_words},
    {"axial_strain", "eps eps1 epsa epsax epsz epszz epsyy ea eax e1 ez strain dhh0 deltahh0", "ax vert", strain_words},
    {"deviator", "q qdev dev sigd sigdev sig1sig3 sigasigr sigvsigh s1s3 deltasig", "deviator déviator devstress stressdiff differentialstress", ""},
    {"back_pressure", "bp ub u0", "back", stress_words},
    {"excess_pore_pressure", "du deltau ue uexcess excessu epwp dpwp", "excess change delta induced", "pore pwp"},
    {"pore_pressure", "u uw pw pp pwp porewater", "pore pwp", "press druck pwp"},
    {"mean_stress", "p pmean sigm meanp", "mean", stress_words},
    {"radial_stress", "sig3 sigr sigrad sigh sigc sigx sigxx s3 sr cp cell", "radial lateral horizontal minor cell confin chamber consolidation zell sig3", stress_words},
    {"axial_stress", "sig1 siga sigax sigv sigvc sigz sigzz sigyy s1 sa sv", "axial vert major normal sig1 sigv", stress_words},
    {"settlement", "dh deltah", "settle displace deformation compression setzung", ""},
    {"settlement", "", "change delta loss reduction decrease strain", "height thickness"},
    {"height", "h", "height thickness", ""}});
// clang-format on

template <typename Test>
bool any_word(std::string_view list, Test test) {
  return std::ranges::any_of(split_at_any(list), test);
}

bool replace_all(std::string& text, std::string_view spellings, std::string_view with) {
  bool found = false;
  for (const std::string_view spelling : split_at_any(spellings)) {
    for (std::size_t at = text.find(spelling); at != std::string::npos; at = text.find(spelling, at + with.size())) {
      text.replace(at, spelling.size(), with);
      found = true;
    }
  }
  return found;
}

std::string plain_stem(std::string stem) {
  replace_all(stem, "epsilon ε ϵ", "eps");
  replace_all(stem, "sigma σ", "sig");
  replace_all(stem, "Δ ∆ δ", "delta");
  replace_all(stem, "₁", "1");
  replace_all(stem, "₃", "3");
  replace_all(stem, "total corrected applied cambridge", "");
  std::erase_if(stem, [](unsigned char c) { return c < 0x80 && !(c >= 'a' && c <= 'z') && !(c >= '0' && c <= '9'); });
  return stem;
}

std::string quantity_of_stem(const std::string& stem, bool oedometer) {
  const auto is_whole = [&](std::string_view word) { return stem == word; };
  const auto is_part = [&](std::string_view word) { return stem.find(word) != std::string::npos; };
  if (oedometer && any_word("stress pressure load sig p consolidationpressure consolidationstress", is_whole)) {
    return "axial_stress";
  }
  if (oedometer && any_word("epsv ev", is_whole)) return "axial_strain";
  for (const Rule& rule : rules) {
    const bool described = any_word(rule.first, is_part) && (rule.second.empty() || any_word(rule.second, is_part));
    if (described || any_word(rule.symbols, is_whole)) return std::string(rule.quantity);
  }
  return {};
}

}  // namespace

std::string quantity_of_heading(const NumberHeading& heading, bool oedometer) {
  std::string text = lower_case(heading.stem);
  text = text.substr(0, text.find('='));
  // Of quotients, only a change of volume or of height is one of the quantities.
  if (text.find('/') != std::string::npos &&
      !any_word("/v /h", [&](auto end) { return text.find(end) != std::string::npos; }))
    return {};
  if (unit_size(heading.unit, "Pa")) replace_all(text, "load", "stress");
  if (unit_size(heading.unit, "percent")) replace_all(text, "change", "strain");
  replace_all(text, "coeff", "index");
  const bool effective = replace_all(text, "effective effektive eff prime dash ' ′ ’ ´", "");
  std::string quantity = quantity_of_stem(plain_stem(text), oedometer);

  const bool is_length = unit_size(heading.unit, "m").has_value();
  if (quantity.starts_with("axial_") && is_length) quantity = "settlement";
  if (quantity.empty() && unit_size(heading.unit, "percent") && plain_stem(text).starts_with("vol"))
    quantity = "volumetric_strain";
  if (quantity.ends_with("_strain") && is_length) return {};
  if (quantity == "settlement" && unit_size(heading.unit, "percent")) quantity = "axial_strain";
  // A force or a volume may go by the name of the stress or the strain that it gives.
  if (any_word("n kn lbf kg kgf mm3 cm3 mm³ cm³ ml cc",
               [&](std::string_view unit) { return lower_case(heading.unit) == unit; }))
    return {};
  return effective && quantity.ends_with("_stress") ? "effective_" + quantity : quantity;
}

}  // namespace stratawave::detail
