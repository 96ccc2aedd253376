stratawave_module(pipeline LIGHTLY -Og
  PUBLIC stratawave::results stratawave::survey
  PRIVATE stratawave::records stratawave::report)
