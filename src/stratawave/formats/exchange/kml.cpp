#include "stratawave/formats/exchange/kml.hpp"

#include <cpl_error.h>
#include <fmt/format.h>
#include <ogr_spatialref.h>

#include <memory>

#include "stratawave/core/error.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave {

std::string format_kml(const std::string& title, const std::vector<KmlPlace>& places, const std::string& crs_wkt) {
  const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
  OGRSpatialReference grid(crs_wkt.c_str());
  OGRSpatialReference globe(SRS_WKT_WGS84_LAT_LONG);
  for (OGRSpatialReference* system : {&grid, &globe}) system->SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  const std::unique_ptr<OGRCoordinateTransformation> to_globe(OGRCreateCoordinateTransformation(&grid, &globe));

  // A viewer's usual balloon takes the name as HTML, so ours holds the description alone.
  std::string text = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<kml xmlns=\"http://www.opengis.net/kml/2.2\">\n<Document>\n"
      "<name>{}</name>\n<Style id=\"survey\"><LineStyle><color>ff005ed5</color><width>3</width></LineStyle>"
      "<BalloonStyle><text>$[description]</text></BalloonStyle></Style>\n",
      xml_escaped(title));
  for (const KmlPlace& place : places) {
    if (place.vertices.empty()) continue;
    std::string coordinates;
    for (auto [x, y, elevation] : place.vertices) {
      require(to_globe && to_globe->Transform(1, &x, &y) != 0, "the coordinates cannot be converted to WGS 84");
      coordinates += fmt::format("{}{:.7f},{:.7f}", coordinates.empty() ? "" : " ", x, y);
    }
    // A viewer reads the description as HTML, so its text is escaped twice.
    std::string html = "<b>" + xml_escaped(place.name) + "</b>";
    for (const std::string& line : place.description) html += "<br>" + xml_escaped(line);
    text += fmt::format(
        "<Placemark>\n<name>{0}</name>\n<description>{1}</description>\n<styleUrl>#survey</styleUrl>\n"
        "<{2}><coordinates>{3}</coordinates></{2}>\n</Placemark>\n",
        xml_escaped(place.name), xml_escaped(html), place.vertices.size() > 1 ? "LineString" : "Point", coordinates);
  }
  return text + "</Document>\n</kml>\n";
}

}  // namespace stratawave
