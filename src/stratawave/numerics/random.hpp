#pragma once

#include <cstddef>
#include <cstdint>

namespace stratawave {

/// SplitMix64 (Steele, Lea and Flood 2014). The standard library's distributions differ between implementations;
/// these give the same numbers for a seed everywhere.
class Random {
 public:
  /// Different streams of one seed are independent: give each parallel task its own.
  explicit Random(std::uint64_t seed, std::uint64_t stream = 0);

  /// Uniform from `low` up to, but not including, `high`.
  double uniform(double low = 0.0, double high = 1.0);
  /// Normal with mean 0 and standard deviation 1.
  double normal();
  /// Uniform among 0 to count - 1.
  std::size_t index(std::size_t count);

 private:
  std::uint64_t next();

  std::uint64_t state_;
};

}  // namespace stratawave
