#include "stratawave/numerics/random.hpp"

#include <cmath>
#include <numbers>

namespace stratawave {
namespace {

std::uint64_t scramble(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9ULL;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebULL;
  return bits ^ (bits >> 31U);
}

}  // namespace

Random::Random(std::uint64_t seed, std::uint64_t stream) : state_(scramble(scramble(seed + 1) + stream)) {}

std::uint64_t Random::next() { return scramble(state_ += 0x9e3779b97f4a7c15ULL); }

double Random::uniform(double low, double high) {
  return low + (high - low) * (static_cast<double>(next() >> 11U) * 0x1p-53);
}

double Random::normal() {
  const double radius = std::sqrt(-2.0 * std::log(1.0 - uniform()));
  return radius * std::cos(2.0 * std::numbers::pi * uniform());
}

std::size_t Random::index(std::size_t count) { return static_cast<std::size_t>(next() % count); }

}  // namespace stratawave
