stratawave_module(laboratory LIGHTLY -Og
  PUBLIC stratawave::bender stratawave::formats stratawave::plot stratawave::soil
  PRIVATE stratawave::document)
