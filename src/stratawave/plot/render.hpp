#pragma once

#include <string>

#include "stratawave/plot/figure.hpp"

namespace stratawave {

// Each returns the bytes of a file, the same for the same figure and fonts, and may be called from several threads.
// They throw std::invalid_argument if the lengths within a layer do not agree.

/// An <svg> element with no XML declaration, so that it serves as a file and within HTML. Letters are outlines and
/// images are embedded. Its ids come from its content, so different figures can share a page.
[[nodiscard]] std::string render_svg(const Figure& figure);

[[nodiscard]] std::string render_png(const Figure& figure, double dots_per_inch = 200.0);

/// One page of the figure's size, with no date in it.
[[nodiscard]] std::string render_pdf(const Figure& figure);

}  // namespace stratawave
