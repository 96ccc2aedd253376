#pragma once

#include <vector>

#include "stratawave/inversion/detail/joint_prior.hpp"

namespace stratawave::detail {

inline constexpr int moves_in_sweep = 60;

/// Which predictions a move changes.
enum class MoveReach { none, compression, all };

struct Move {
  MoveReach reach = MoveReach::all;
  /// ln of the density of the reverse move over that of this one; -infinity if the move cannot be made.
  double log_ratio = 0.0;
};

/// Draws the simple moves of one chain: the birth or death of a boundary, or a step in one unknown.
class MoveMaker {
 public:
  MoveMaker();

  /// Changes the ground by one random move. The result may lie outside the prior.
  [[nodiscard]] Move propose(const GroundFrame& prior, TrialGround& ground, Random& random);

  /// Tunes the length of the kind of move last proposed. Tuning breaks detailed balance, so it ends with the burn-in.
  void learn(bool accepted);

 private:
  enum class Kind { velocity, boundary, trait, site, mean, count };

  double step(Kind kind, std::size_t variant, Random& random);
  Move change_velocity(const GroundFrame& prior, TrialGround& ground, Random& random);
  Move move_boundary(TrialGround& ground, Random& random);
  Move change_trait(TrialGround& ground, Random& random);
  Move change_site(const GroundFrame& prior, TrialGround& ground, Random& random);
  Move change_mean_or_error(TrialGround& ground, Random& random);

  std::vector<double> lengths_;
  std::optional<std::size_t> last_;
};

}  // namespace stratawave::detail
