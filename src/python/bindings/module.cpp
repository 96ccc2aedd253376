#include <cpl_conv.h>
#include <fontconfig/fontconfig.h>
#include <ogr_srs_api.h>

#include "commands.hpp"
#include "conversions.hpp"
#include "long_work.hpp"
#include "stratawave/core/version.hpp"

namespace stratawave::python {
namespace {

/// The libraries in a wheel are its own copies, so this touches no other package's GDAL, PROJ or fonts.
void use_carried_data(const std::filesystem::path& folder) {
  const std::string proj = folder / "proj";
  const std::array<const char*, 2> paths{proj.c_str(), nullptr};
  OSRSetPROJSearchPaths(paths.data());
  CPLSetConfigOption("GDAL_DATA", (folder / "gdal").c_str());
  CPLSetConfigOption("GDAL_DRIVER_PATH", "disable");
  const std::string settings = folder / "fonts.conf";
  FcConfig* fonts = FcConfigCreate();
  FcConfigParseAndLoad(fonts, reinterpret_cast<const FcChar8*>(settings.c_str()), FcTrue);
  FcConfigSetCurrent(fonts);
  FcConfigDestroy(fonts);
}

int program(const std::vector<nb::bytes>& arguments) {
  std::vector<std::string> words;
  std::vector<char*> pointers;
  words.reserve(arguments.size());
  pointers.reserve(arguments.size() + 1);
  for (const nb::bytes& argument : arguments) pointers.push_back(words.emplace_back(argument.c_str()).data());
  pointers.push_back(nullptr);
  const nb::gil_scoped_release released;
  return cli::run_program(static_cast<int>(words.size()), pointers.data());
}

void raise_in_python(const std::exception_ptr& thrown, void* input_error) {
  try {
    std::rethrow_exception(thrown);
  } catch (const InputError& fault) {
    PyErr_SetObject(static_cast<PyObject*>(input_error), text_of(fault.what()).ptr());
  } catch (const std::invalid_argument& fault) {
    PyErr_SetObject(static_cast<PyObject*>(input_error), text_of(fault.what()).ptr());
  } catch (const nb::cast_error&) {
    PyErr_SetString(PyExc_TypeError, "an argument or attribute has the wrong type; help() shows the right ones");
  }
}

void bind(nb::module_& module) {
  PyObject* input_error = PyErr_NewExceptionWithDoc(
      "stratawave.InputError", "A fault in what was given. The message names the place and the cure.", PyExc_ValueError,
      nullptr);
  module.attr("InputError") = nb::handle(input_error);
  nb::register_exception_translator(raise_in_python, input_error);
  module.def("version", version).def("use_carried_data", use_carried_data).def("program", program);
  nb::module_::import_("atexit").attr("register")(nb::cpp_function(end_long_work));
  bind_models(module);
  bind_steps(module);
  bind_surveys(module);
}

}  // namespace
}  // namespace stratawave::python

// NOLINTNEXTLINE(performance-unnecessary-value-param): the macro's.
NB_MODULE(_core, module) { stratawave::python::bind(module); }
