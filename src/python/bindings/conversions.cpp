#include "conversions.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nanobind/ndarray.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <memory>
#include <set>

namespace stratawave::python {
namespace {

/// Nothing unless the object is a row of doubles. This is many times as quick as asking NumPy.
std::optional<std::vector<double>> buffered_numbers(nb::handle values) {
  Py_buffer view;
  if (PyObject_CheckBuffer(values.ptr()) == 0) return {};
  if (PyObject_GetBuffer(values.ptr(), &view, PyBUF_STRIDES | PyBUF_FORMAT) != 0) {
    PyErr_Clear();
    return {};
  }
  std::optional<std::vector<double>> numbers;
  if (view.ndim == 1 && std::string_view(view.format) == "d") {
    numbers.emplace(view.shape[0]);
    for (Py_ssize_t i = 0; i < view.shape[0]; ++i)
      std::memcpy(&(*numbers)[i], static_cast<const char*>(view.buf) + i * view.strides[0], sizeof(double));
  }
  PyBuffer_Release(&view);
  return numbers;
}

/// These hold text even where every cell is empty or looks like a number.
bool is_text_column(const Table& table, const Table::Column& column) {
  static const std::set<std::string, std::less<>> texts{"component", "drained_method", "file",   "flags",
                                                        "method",    "origin",         "source", "specimen",
                                                        "used",      "velocity",       "wave"};
  if (texts.contains(column.name)) return true;
  for (std::size_t row = 0; !column.numeric && row < table.row_count(); ++row) {
    if (!table.text(row, column.name).empty()) return true;
  }
  return false;
}

nb::object column_of(const Table& table, const Table::Column& column) {
  if (!is_text_column(table, column)) {
    try {
      std::vector<double> numbers(table.row_count());
      for (std::size_t row = 0; row < numbers.size(); ++row)
        numbers[row] = table.optional_number(row, column.name).value_or(std::nan(""));
      return array_of(std::move(numbers));
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): a person's column may mix numbers and words.
    }
  }
  nb::list cells;
  for (std::size_t row = 0; row < table.row_count(); ++row) cells.append(text_of(table.text(row, column.name)));
  return cells;
}

}  // namespace

std::vector<double> numbers_from(nb::handle values, const char* name) {
  if (std::string_view(Py_TYPE(values.ptr())->tp_name) == "MaskedArray" &&
      nb::cast<bool>(nb::module_::import_("numpy.ma").attr("is_masked")(values)))
    throw InputError("", name, "some values are masked", "Fill them, or leave them out");
  if (auto numbers = buffered_numbers(values)) return std::move(*numbers);
  if (auto numbers = buffered_numbers(nb::module_::import_("numpy").attr("ascontiguousarray")(values, "float64")))
    return std::move(*numbers);
  throw InputError("", name, "the array has more than one dimension", "Give one row of numbers");
}

nb::object array_of(std::vector<double> values, std::optional<std::size_t> rows) {
  const std::array shape{rows.value_or(values.size()), values.size() / std::max<std::size_t>(rows.value_or(1), 1)};
  values.reserve(1);
  auto owned = std::make_unique<std::vector<double>>(std::move(values));
  const nb::capsule owner(owned.get(), [](void* held) noexcept { delete static_cast<std::vector<double>*>(held); });
  return nb::ndarray<nb::numpy, double>(owned.release()->data(), rows ? 2 : 1, shape.data(), owner).cast();
}

nb::str text_of(std::string_view bytes) {
  // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage): the size is given.
  return nb::steal<nb::str>(PyUnicode_DecodeUTF8(bytes.data(), std::ssize(bytes), "replace"));
}

nb::list notes_of(const Diagnostics& diagnostics) {
  nb::list notes;
  for (const auto& [code, message] : diagnostics.warnings)
    notes.append(nb::make_tuple("warning", code, text_of(message)));
  for (const auto& [code, message] : diagnostics.assumptions)
    notes.append(nb::make_tuple("assumption", code, text_of(message)));
  return notes;
}

nb::dict columns_of(const Table& table) {
  nb::dict columns;
  for (const Table::Column& column : table.columns()) columns[text_of(column.name)] = column_of(table, column);
  return columns;
}

nb::dict columns_of(std::string_view csv) {
  return columns_of(parse_table(csv, "", {.optional = {std::string(csv.substr(0, csv.find(',')))}}));
}

Gather gather_from(nb::handle object) {
  constexpr std::size_t fewest_samples = 32;
  const auto first_sample = nb::cast<std::optional<double>>(object.attr("first_sample_s"));
  Gather gather{.name = nb::cast<std::string>(object.attr("name")),
                .component = component_named(nb::cast<std::string>(object.attr("component"))),
                .source = nb::cast<double>(object.attr("source_m")),
                .sample_interval = nb::cast<double>(object.attr("sample_interval_s")),
                .first_sample = first_sample.value_or(0.0),
                .has_time_zero = first_sample.has_value()};
  const auto need = [&](bool holds, const std::string& place, const std::string& problem, const char* cure) {
    if (!holds) throw InputError(gather.name, place, problem, cure);
  };
  const auto is_finite = [](double value) { return std::isfinite(value); };
  const std::vector<double> receivers = numbers_from(object.attr("receivers_m"), "receivers_m");
  const std::vector<double> channels = numbers_from(object.attr("channels"), "channels");
  const nb::object samples = object.attr("samples");
  const auto shape = nb::cast<std::vector<std::size_t>>(samples.attr("shape"));
  need(shape.size() == 2 && shape[0] == receivers.size() && !receivers.empty(), "samples",
       fmt::format("the array's shape is ({}), for {} receivers", fmt::join(shape, ", "), receivers.size()),
       "Give a row for each receiver, and a column for each time");
  need(shape[1] >= fewest_samples, "samples", fmt::format("a trace has only {} samples", shape[1]), "Give 32 or more");
  need(channels.size() == receivers.size(), "channels", "their number is not that of the receivers", "Leave them out");
  need(gather.sample_interval >= 1e-7 && gather.sample_interval <= 0.02, "sample_interval_s",
       fmt::format("{:g} s is impossible for a shallow survey", gather.sample_interval), "Give it in seconds");
  need(is_finite(gather.first_sample) && gather.time_of(static_cast<double>(shape[1]) - 0.5 * fewest_samples) > 0.0,
       "first_sample_s", "the record holds too little of the time after the blow", "Give it in seconds");
  constexpr double latest_first_sample = 1.0;  // s
  need(gather.first_sample < latest_first_sample, "first_sample_s",
       fmt::format("the record would start {:g} s after the blow", gather.first_sample), "Give it in seconds");
  need(receivers.size() == 1 || std::ranges::count(receivers, receivers.front()) < std::ssize(receivers), "receivers_m",
       "all are at one place", "Give each receiver's distance along the line");
  need(is_finite(gather.source) && std::ranges::all_of(receivers, is_finite), "source_m and receivers_m",
       "a distance is not a number", "Give each in metres along the line");
  for (std::size_t i = 0; i < receivers.size(); ++i) {
    gather.traces.push_back({static_cast<int>(channels[i]), receivers[i], numbers_from(samples[i], "samples")});
    need(std::ranges::all_of(gather.traces.back().samples, is_finite), fmt::format("channel {}", channels[i]),
         "a sample is not a number", "Fill it, or leave the trace out");
  }
  return gather;
}

std::vector<Gather> gathers_from(nb::handle objects) {
  std::vector<Gather> gathers;
  const auto add = [&](nb::handle object) {
    if (!nb::hasattr(object, "samples")) throw nb::type_error("gathers must be stratawave.Gather objects");
    Gather& gather = gathers.emplace_back(gather_from(object));
    if (gather.name.empty()) gather.name = fmt::format("shot{}", gathers.size());
  };
  if (nb::hasattr(objects, "samples")) {
    add(objects);
  } else {
    for (const nb::handle object : objects) add(object);
  }
  return gathers;
}

nb::list fields_of(std::span<const Gather> gathers) {
  nb::list all;
  for (const Gather& gather : gathers) {
    std::vector<double> samples;
    std::vector<double> receivers;
    std::vector<int> channels;
    for (const Trace& trace : gather.traces) {
      samples.insert(samples.end(), trace.samples.begin(), trace.samples.end());
      receivers.push_back(trace.receiver);
      channels.push_back(trace.channel);
    }
    nb::dict fields;
    fields["samples"] = array_of(std::move(samples), gather.traces.size());
    fields["sample_interval_s"] = gather.sample_interval;
    fields["receivers_m"] = array_of(std::move(receivers));
    fields["source_m"] = gather.source;
    fields["first_sample_s"] = gather.has_time_zero ? std::optional(gather.first_sample) : std::nullopt;
    fields["component"] = name_of(gather.component);
    fields["name"] = text_of(gather.name);
    fields["channels"] = channels;
    all.append(fields);
  }
  return all;
}

}  // namespace stratawave::python
