#pragma once

#include "stratawave/inversion/inversion.hpp"
#include "stratawave/plot/figure.hpp"

namespace stratawave {

/// The observed and the modelled dispersion image side by side.
[[nodiscard]] Figure image_fit_figure(const RecordFit& fit, Wave wave, double explained_fraction);

/// The modelled traces drawn over the recorded ones.
[[nodiscard]] Figure trace_fit_figure(const RecordFit& fit);

/// An image with each frequency scaled to its peak.
[[nodiscard]] PlotImage picture_of(const DispersionImage& image);

}  // namespace stratawave
