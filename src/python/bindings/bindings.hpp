#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

// stratawave._core. The package's Python modules give its functions their names, defaults and documentation.
namespace stratawave::python {

namespace nb = nanobind;

void bind_models(nb::module_& module);
void bind_steps(nb::module_& module);
void bind_surveys(nb::module_& module);

}  // namespace stratawave::python
