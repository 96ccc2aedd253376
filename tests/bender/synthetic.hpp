#pragma once

#include <cmath>
#include <numbers>

#include "stratawave/bender/record.hpp"
#include "stratawave/numerics/random.hpp"

namespace stratawave::testing {

/// A record whose wave has a peak of about 1 mV. Amounts are shares of that.
struct SyntheticBender {
  double arrival = 600e-6;
  double frequency = 6e3;
  double wave = 1.0;
  double near_field = 1.0;  ///< Times the term of Stokes's solution, for V_P = 1.7 V_S.
  double dip = 0.0;         ///< A half cycle of the opposite sign that ends at the arrival.
  double p_wave = 0.0;
  double resonance = 0.0;  ///< The receiver's own frequency over the pulse's; 0 for a faithful one.
  double crosstalk = 3.0;
  double drift = 0.5;
  double noise = 0.02;
  double sample_interval = 1e-6;
  std::uint64_t seed = 1;

  [[nodiscard]] double pulse(double time) const {
    return time > 0.0 && time * frequency < 1.0 ? std::sin(2.0 * std::numbers::pi * frequency * time) : 0.0;
  }

  /// Across the path, u = f(t - tS) - (1 / tS^2) times the integral of tau f(t - tau) from tP to tS (Aki and Richards).
  [[nodiscard]] double motion(double time) const {
    const double p_time = arrival / 1.7;
    const double omega = 2.0 * std::numbers::pi * frequency;
    const auto primitive = [&](double tau) {
      return tau * std::cos(omega * (time - tau)) / omega + std::sin(omega * (time - tau)) / (omega * omega);
    };
    const double from = std::max(p_time, time - 1.0 / frequency);
    const double to = std::min(arrival, time);
    const double integral = to > from ? primitive(to) - primitive(from) : 0.0;
    const double before = time < arrival ? pulse(arrival - time) : 0.0;
    return pulse(time - arrival) - near_field * integral / (arrival * arrival) + p_wave * pulse(time - p_time) -
           ((arrival - time) * frequency < 0.5 ? dip * before : 0.0);
  }

  [[nodiscard]] BenderRecord record() const {
    BenderRecord made{.sample_interval = sample_interval, .first_sample = -150e-6};
    Random random(seed);
    const double span = 2.0 * arrival + 5.0 / frequency;
    const double natural = 2.0 * std::numbers::pi * resonance * frequency;
    double place = 0.0;
    double speed = 0.0;
    for (int i = 0; made.time_of(i) < span; ++i) {
      const double time = made.time_of(i);
      const double received = resonance > 0.0 ? place : motion(time);
      speed += sample_interval * (natural * natural * (motion(time) - place) - 0.6 * natural * speed);
      place += sample_interval * speed;
      made.transmitter.push_back(10.0 * pulse(time) + 0.3 + 0.02 * random.normal());
      made.receiver.push_back(1e-3 * (wave * received + crosstalk * pulse(time) +
                                      drift * std::sin(1.0 + 2.0 * time / span) + noise * random.normal()));
    }
    return made;
  }
};

}  // namespace stratawave::testing
