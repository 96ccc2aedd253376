stratawave_module(laboratory LIGHTLY
  PUBLIC stratawave::bender stratawave::formats stratawave::plot stratawave::soil
  PRIVATE stratawave::document)
