#include "stratawave/formats/seismic/record_parts.hpp"

#include <fstream>

#include "stratawave/core/error.hpp"
#include "stratawave/formats/file_io.hpp"
#include "stratawave/formats/seismic/detail/record_readers.hpp"

namespace stratawave {
namespace {

/// Every record of miniSEED has a power of two for its length, so parts of this size end where a record does.
constexpr std::size_t part_bytes = std::size_t{1} << 16;

std::optional<Record> read_part(const RecordPart& part, const detail::SeedScan& scan) {
  std::ifstream stream(part.file, std::ios::binary);
  std::string bytes(part_bytes, '\0');
  stream.seekg(static_cast<std::streamoff>(part.offset)).read(bytes.data(), part_bytes);
  bytes.resize(static_cast<std::size_t>(stream.gcount()));
  try {
    return detail::scan_miniseed({bytes, part.file.string(), {}}, scan);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace

std::vector<double> RecordPart::samples_of(std::size_t trace) const {
  std::optional<Record> record = read_part(*this, {.only_trace = trace, .expected_samples = counts[trace]});
  if (!record || trace >= record->traces.size() || record->traces[trace].samples.size() != counts[trace])
    return std::vector<double>(counts[trace]);
  return std::move(record->traces[trace].samples);
}

std::vector<RecordPart> record_parts_of(const std::filesystem::path& file) {
  std::vector<RecordPart> parts;
  if (!detail::is_miniseed(read_file_start(file, part_bytes))) return parts;
  const std::size_t size = std::filesystem::file_size(file);
  for (std::size_t offset = 0; offset < size; offset += part_bytes) {
    RecordPart& part = parts.emplace_back(RecordPart{file, offset});
    std::optional<Record> record = read_part(part, {.counts = &part.counts});
    if (!record) return {};
    part.traces = std::move(record->traces);
  }
  return parts;
}

}  // namespace stratawave
