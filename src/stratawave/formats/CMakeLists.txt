stratawave_module(formats LIGHTLY -O1
  PUBLIC stratawave::core stratawave::soil nlohmann_json::nlohmann_json
  PRIVATE stratawave::signal PkgConfig::MSEED GDAL::GDAL PkgConfig::HDF5 OpenSSL::Crypto PkgConfig::UCHARDET PkgConfig::XLSXWRITER tomlplusplus::tomlplusplus)
