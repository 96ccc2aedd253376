#include "stratawave/formats/seismic/record_parts.hpp"

#include <fstream>

#include "stratawave/core/error.hpp"
#include "stratawave/formats/file_io.hpp"
#include "stratawave/formats/seismic/detail/record_readers.hpp"

namespace stratawave {
namespace {

/// Every record of miniSEED has a power of two for its length, so parts of this size end where a record does.
constexpr std::size_t part_bytes = std::size_t{1} << 16;

}  // namespace

Record RecordPart::read() const {
  std::ifstream stream(file, std::ios::binary);
  std::string bytes(part_bytes, '\0');
  stream.seekg(static_cast<std::streamoff>(offset)).read(bytes.data(), part_bytes);
  bytes.resize(static_cast<std::size_t>(stream.gcount()));
  if (!detail::is_miniseed(bytes))
    throw InputError(file.string(), "", "the file cannot be read again", "Leave it in place during a run");
  return parse_record(bytes, file.string());
}

bool read_record_in_parts(const std::filesystem::path& file,
                          const std::function<void(const Record&, const RecordPart&)>& take) {
  if (!detail::is_miniseed(read_file_start(file, part_bytes))) return false;
  const std::size_t size = std::filesystem::file_size(file);
  for (RecordPart part{file}; part.offset < size; part.offset += part_bytes) {
    Record record;
    try {
      record = part.read();
    } catch (const InputError&) {
      return false;
    }
    if (!record.diagnostics.warnings.empty()) return false;
    take(record, part);
  }
  return true;
}

}  // namespace stratawave
