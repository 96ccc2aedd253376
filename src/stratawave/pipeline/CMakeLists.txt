stratawave_module(pipeline LIGHTLY
  PUBLIC stratawave::results stratawave::survey
  PRIVATE stratawave::records stratawave::report)
