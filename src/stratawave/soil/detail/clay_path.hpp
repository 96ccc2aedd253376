#pragma once

#include <vector>

#include "stratawave/soil/cam_clay.hpp"

namespace stratawave::detail {

enum class StrainControl { axial, shear };

/// The states of Modified Cam-Clay along one stress path, as a function of a progress t that always rises.
///
/// From t = -1 to 0 the element is elastic, with q in proportion. After yield the size of the stress ratio closes on
/// its limit as exp(-t). In this variable the rate of shear strain is smooth and bounded, where in q it is singular at
/// the critical state and in strain it is singular if the element snaps back.
class ClayPath {
 public:
  ClayPath(const CamClay& clay, const ClaySpecimen& specimen, const StressPath& path);

  [[nodiscard]] bool can_fail() const { return limit_ratio_ == critical_ratio_ && 1.0 - run_ * limit_ratio_ > 0.0; }
  [[nodiscard]] ElementState yield() const;
  /// The critical state; only for a path that can fail.
  [[nodiscard]] ElementState failure() const;

  /// Integrates until the stress ratio is within this fraction of M.
  void approach_failure(double fraction);
  /// Integrates until the strain is reached, or the voids have closed. Returns the greatest strain that is known.
  double extend_to(double strain, StrainControl control);
  /// Whether the strain rises all along what has been integrated.
  [[nodiscard]] bool is_monotonic(StrainControl control) const;
  /// The state at which the strain first has this size; the last known one if it never has.
  [[nodiscard]] ElementState at_strain(double strain, StrainControl control) const;
  /// The size of a state's strain in the direction of the test.
  [[nodiscard]] double strain_of(const ElementState& state, StrainControl control) const;

 private:
  struct Stresses {
    double ratio;  ///< |q| / p'
    double gap;    ///< From the ratio to its limit.
    double mean;
    double preconsolidation;
  };
  struct Node {
    double progress;
    double shear;
    double rate;
    ElementState state;
  };

  [[nodiscard]] Stresses stresses_at(double progress) const;
  [[nodiscard]] double shear_rate(double progress) const;
  [[nodiscard]] double elastic_shear(double deviator) const;
  [[nodiscard]] ElementState state_of(const Stresses& stresses, double shear) const;
  [[nodiscard]] ElementState state_after(const Node& node, double progress) const;
  void add_node();

  CamClay clay_;
  ClaySpecimen specimen_;
  bool drained_;
  double sign_;
  double total_run_;  ///< dp / d|q| in total stress.
  double run_;        ///< dp' / d|q| while the element is elastic.
  double critical_ratio_;
  double limit_ratio_;
  double shear_modulus_;
  double yield_deviator_;
  double yield_ratio_;
  double step_ = 0.01;
  std::vector<Node> nodes_;
};

}  // namespace stratawave::detail
