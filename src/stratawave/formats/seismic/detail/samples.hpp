#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

namespace stratawave::detail {

/// Binary numbers in one byte order, at any alignment. Offsets count from 0; one beyond the bytes throws
/// std::out_of_range, so readers check sizes first and name the cause.
struct ByteView {
  std::string_view bytes;
  bool big_endian = false;

  [[nodiscard]] std::uint64_t unsigned_at(std::size_t offset, std::size_t size) const;
  [[nodiscard]] std::int64_t signed_at(std::size_t offset, std::size_t size) const;
  [[nodiscard]] double float_at(std::size_t offset, std::size_t size) const;
  [[nodiscard]] ByteView from(std::size_t offset) const { return {bytes.substr(offset), big_endian}; }
  [[nodiscard]] const char* order_name() const { return big_endian ? "big" : "little"; }
};

enum class SampleKind { signed_integer, unsigned_integer, ieee_float, ibm_float, packed20 };

struct SampleFormat {
  int code = 0;  ///< In the header of its file format.
  std::string_view name;
  SampleKind kind = SampleKind::ieee_float;
  std::size_t size = 0;  ///< Bytes in a sample; for packed20, in a group of four.

  [[nodiscard]] std::size_t bytes_for(std::size_t count) const {
    return size * (kind == SampleKind::packed20 ? (count + 3) / 4 : count);
  }
};

/// The samples at the start of the view.
[[nodiscard]] std::vector<double> decode_samples(const ByteView& view, const SampleFormat& format, std::size_t count);

}  // namespace stratawave::detail
