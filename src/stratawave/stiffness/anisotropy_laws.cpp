#include "stratawave/stiffness/anisotropy_laws.hpp"

#include <cmath>

#include "stratawave/core/error.hpp"

namespace stratawave {
namespace {

std::vector<AnisotropyLaw> published_laws() {
  const AnisotropyLaw usual;
  const double scatter = usual.modulus_ratio.scatter;
  return {usual,
          {"pegah2023", {1.0, 1.756, scatter}},
          {"graham-houlsby", {1.0, 2.0, scatter}},
          {"static", {0.74, 1.55, scatter}, usual.modulus_ratio}};
}

}  // namespace

double PowerLaw::operator()(double x) const { return factor * std::pow(x, exponent); }

std::optional<AnisotropyLaw> find_anisotropy_law(std::string_view name) {
  for (const AnisotropyLaw& law : published_laws()) {
    if (law.name == name) return law;
  }
  return std::nullopt;
}

std::vector<std::string> anisotropy_law_names() {
  std::vector<std::string> names;
  for (const AnisotropyLaw& law : published_laws()) names.push_back(law.name);
  return names;
}

AnisotropyLaw custom_anisotropy_law(double factor, double exponent) {
  require(factor >= 0.2 && factor <= 5.0 && exponent >= 0.0 && exponent <= 5.0,
          "an anisotropy law needs a factor from 0.2 to 5 and an exponent from 0 to 5");
  return {"custom", {factor, exponent, AnisotropyLaw().modulus_ratio.scatter}};
}

}  // namespace stratawave
