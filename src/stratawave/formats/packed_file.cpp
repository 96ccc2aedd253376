#include "stratawave/formats/detail/packed_file.hpp"

#include <cpl_error.h>
#include <cpl_vsi.h>
#include <fmt/core.h>

#include <array>
#include <atomic>
#include <memory>

namespace stratawave::detail {

FileInMemory::FileInMemory(std::string_view bytes, std::string_view extension) : bytes_(bytes) {
  static std::atomic<unsigned long> counter = 0;
  // GDAL remembers an archive's listing by its name, so no name is used twice.
  path_ = fmt::format("/vsimem/stratawave-input-{}{}", counter++, extension);
  VSIFCloseL(VSIFileFromMemBuffer(path_.c_str(), reinterpret_cast<unsigned char*>(bytes_.data()), bytes_.size(), 0));
  CPLPushErrorHandler(CPLQuietErrorHandler);
  CPLErrorReset();
}

FileInMemory::~FileInMemory() {
  CPLPopErrorHandler();
  VSIUnlink(path_.c_str());
}

std::optional<std::string> unpack(const std::string& member, std::size_t& budget) {
  const std::unique_ptr<VSILFILE, int (*)(VSILFILE*)> input(VSIFOpenL(member.c_str(), "rb"), VSIFCloseL);
  std::string content;
  std::array<char, 16384> buffer{};
  while (input) {
    const std::size_t got = VSIFReadL(buffer.data(), 1, buffer.size(), input.get());
    if (got == 0) break;
    if (got > budget) return std::nullopt;
    budget -= got;
    content.append(buffer.data(), got);
  }
  return content;
}

}  // namespace stratawave::detail
