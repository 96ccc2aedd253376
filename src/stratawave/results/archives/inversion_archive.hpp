#pragma once

#include <string>

#include "stratawave/formats/archive.hpp"
#include "stratawave/inversion/profile.hpp"

namespace stratawave {

/// The best model, the samples, the fitted curves and the profile of one station.
[[nodiscard]] ArchiveGroup archive_of(std::string name, double station, const Inversion& inversion,
                                      const Profile& profile);

/// The modes of the best model under a station, from the archive of the whole stage.
[[nodiscard]] std::vector<FittedCurve> fitted_curves_from(const ArchiveGroup& archive, double station);

[[nodiscard]] std::map<Wave, RecordFit> record_fits_from(const ArchiveGroup& archive, double station);

/// The unit that ends a column's name, as it is written for people: "m/s" for `vsv_m_s`, "1" for a ratio.
[[nodiscard]] std::string unit_of_column(std::string_view column);

}  // namespace stratawave
