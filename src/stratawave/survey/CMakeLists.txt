stratawave_module(survey LIGHTLY -Og
  PUBLIC stratawave::arrivals stratawave::dispersion stratawave::formats stratawave::inversion stratawave::passive stratawave::refraction stratawave::soil
  PRIVATE stratawave::records GDAL::GDAL)
