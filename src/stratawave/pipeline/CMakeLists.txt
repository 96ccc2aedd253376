stratawave_module(pipeline LIGHTLY -Og
  PUBLIC stratawave::results stratawave::survey stratawave::wavefield
  PRIVATE stratawave::records stratawave::report)
