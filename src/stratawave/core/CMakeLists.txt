stratawave_module(core PUBLIC fmt::fmt PRIVATE TBB::tbb)
target_compile_definitions(stratawave_core PRIVATE STRATAWAVE_VERSION="${PROJECT_VERSION}")
