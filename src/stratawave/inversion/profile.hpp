#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "stratawave/inversion/inversion.hpp"
#include "stratawave/inversion/verdict.hpp"
#include "stratawave/numerics/estimate.hpp"
#include "stratawave/stiffness/moduli.hpp"
#include "stratawave/stiffness/site_class.hpp"

namespace stratawave {

struct ProfileRow {
  double top = 0.0;  ///< Depth, m.
  double bottom = 0.0;
  /// By the names of profile_quantities(), in the unit that ends the name. What is unknown is absent.
  std::map<std::string, Estimate> values;
  std::optional<DrainedMethod> drained_method;
  std::vector<std::string> flags;        ///< What was assumed or is doubtful in this interval.
  std::optional<Interval> top_interval;  ///< Of a layer whose top was found from samples.

  [[nodiscard]] bool has(Quantity quantity) const;
  [[nodiscard]] bool has(RowFlag flag) const;
  /// Throws std::out_of_range if the quantity is unknown here.
  [[nodiscard]] const Estimate& at(Quantity quantity) const;
  [[nodiscard]] std::optional<Estimate> find(Quantity quantity) const;
  [[nodiscard]] std::optional<double> value(Quantity quantity) const;
  /// The depth of its middle, m.
  [[nodiscard]] double middle() const { return 0.5 * (top + bottom); }

  /// Adds the quantity if it is absent.
  Estimate& operator[](Quantity quantity);
  void add(RowFlag flag);
};

/// How far a value stands on measurement.
enum class Footing { measured, partly_assumed, assumed };
[[nodiscard]] Footing footing_of(const ProfileRow& row, Quantity quantity);

/// Velocities and moduli under one station, from the surface to the depth that the data resolve.
struct Profile {
  std::vector<ProfileRow> rows;         ///< Empty if there is neither a curve nor a refraction model.
  std::optional<Estimate> water_table;  ///< Depth, m, if given or found.
  std::optional<SiteVelocity> site;     ///< Absent if the rows end above least_classed_depth.
  std::optional<Interval> vs30_interval;
  Diagnostics diagnostics;                 ///< Those of the inversion, and a sentence for each flag.
  double dry_depth = 0.0;                  ///< With no water table: the ground is dry at least to this depth, m.
  std::vector<ProfileRow> layers;          ///< The same ground in the few layers that the data show.
  SiteClassLists possible_classes;         ///< All that the interval of Vs30 touches.
  std::optional<double> resolved_average;  ///< As in `site`, but from any depth.
  Judgement judgement;
  std::vector<LogComparison> logs;
};

/// The names of the quantities of profile.csv, in its order.
[[nodiscard]] const std::vector<std::string>& profile_quantities();

/// Takes the inverted ground through the stiffness core. Without a curve, or if the verdict withholds the rest, the
/// profile holds V_PH alone. From samples, it holds medians and 90% intervals at round depths, with an edge at the
/// water table.
[[nodiscard]] Profile build_profile(const StationData& data, const Inversion& inversion,
                                    const StiffnessOptions& options);

}  // namespace stratawave
