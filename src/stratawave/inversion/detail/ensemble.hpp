#pragma once

#include <optional>
#include <span>
#include <vector>

#include "stratawave/inversion/profile.hpp"

namespace stratawave::detail {

/// The unseen scatter of a mean velocity over a thick layer.
[[nodiscard]] double scatter_of_mean(const Inversion& inversion);

/// The shear velocity that the waves measure: V_SV, unless there are only Love waves.
[[nodiscard]] double GroundLayer::* measured_velocity(const Inversion& inversion);
/// The depth (m) above which no wave resolves layers.
[[nodiscard]] double shallowest_of(const Inversion& inversion);

/// The median and the 90% interval.
[[nodiscard]] Estimate estimate_of(const std::vector<double>& values);

/// Draws of the ground at a depth (m) between two, each from the next sample with a draw of what samples leave out.
[[nodiscard]] GroundModel layers_between(std::span<const GroundModel> samples, UnseenScatter unseen, double top,
                                         double bottom, std::size_t count);

/// The same from all of an inversion's samples, and enough of them for an interval.
[[nodiscard]] GroundModel draws_between(const Inversion& inversion, double top, double bottom);
/// As many draws of a whole layer, from each sample's mean of it.
[[nodiscard]] GroundModel draws_of_layer(const Inversion& inversion, const GroundModel& means);

/// The samples' water table; nothing if most of them are dry. An interval that is open below ends at `deepest`.
[[nodiscard]] std::optional<Estimate> sampled_water_table(std::span<const GroundModel> samples, double deepest);

/// Round depths down to `deepest`, closer near the surface, with the water table in place of any that lies close to it.
/// They stop earlier if from some depth on the measured shear velocity is not known to within a factor of 2.
[[nodiscard]] std::vector<double> ensemble_edges(const Inversion& inversion, double deepest,
                                                 const std::optional<Estimate>& water_table);

/// What is measured or given at the depth of a row.
struct RowKnowledge {
  bool saturation = false;
  bool density = false;
};

/// Takes draws of the row's ground through the stiffness core, with the scatter of density, the
/// anisotropy law and the Poisson ratio, and fills in the values, the method and the flags that follow from them. One
/// method serves all samples: that of the median ground. Where saturation is unknown it is `calibrated`, except in
/// rock.
void summarise_samples(ProfileRow& row, GroundModel layers, const Inversion& inversion, RowKnowledge knowledge,
                       const StiffnessOptions& options);

}  // namespace stratawave::detail
