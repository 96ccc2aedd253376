#pragma once

#include <optional>
#include <span>
#include <vector>

#include "stratawave/inversion/profile.hpp"

namespace stratawave::detail {

/// The median and the 90% interval.
[[nodiscard]] Estimate estimate_of(const std::vector<double>& values);

/// Draws of the ground at a depth (m) between two, each from the next sample with a draw of what samples leave out.
[[nodiscard]] GroundModel layers_between(std::span<const GroundModel> samples, UnseenScatter unseen, double top,
                                         double bottom, std::size_t count);

/// The samples' water table; nothing if most of them are dry. An interval that is open below ends at `deepest`.
[[nodiscard]] std::optional<Estimate> sampled_water_table(std::span<const GroundModel> samples, double deepest);

/// Regular depths at a round step down to `deepest`, with the water table in place of any that lies close to it. They
/// stop earlier if from some depth on the measured shear velocity is not known to within a factor of 2.
[[nodiscard]] std::vector<double> ensemble_edges(const Inversion& inversion, double deepest,
                                                 const std::optional<Estimate>& water_table);

/// What is measured or given at the depth of a row.
struct RowKnowledge {
  bool saturation = false;
  bool density = false;
};

/// Takes each sample's ground in the row through the stiffness core, with the scatter of density, the
/// anisotropy law and the Poisson ratio, and fills in the values, the method and the flags that follow from them. One
/// method serves all samples: that of the median ground. Where saturation is unknown it is `calibrated`, except in
/// rock.
void summarise_samples(ProfileRow& row, const Inversion& inversion, RowKnowledge knowledge,
                       const StiffnessOptions& options);

/// The 90% interval of Vs30, m/s. Below the resolved depth (m), each sample goes on as a random power of depth.
[[nodiscard]] Interval sampled_vs30(std::span<const GroundModel> samples, UnseenScatter unseen, double resolved_depth);

}  // namespace stratawave::detail
