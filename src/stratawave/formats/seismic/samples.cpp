#include "stratawave/formats/seismic/detail/samples.hpp"

#include <bit>
#include <cmath>
#include <stdexcept>

namespace stratawave::detail {
namespace {

// Sign, exponent of 16 in excess 64, and a 24-bit fraction that need not be normalised.
double from_ibm(std::uint64_t word) {
  const int exponent = static_cast<int>((word >> 24) & 0x7F) - 64;
  const double size = std::ldexp(static_cast<double>(word & 0xFFFFFF), 4 * exponent - 24);
  return (word >> 31) != 0 ? -size : size;
}

// A word of four exponents, the first in the lowest bits, then four mantissas in one's complement.
double from_packed20(const ByteView& view, std::size_t index) {
  const std::size_t group = 10 * (index / 4);
  const std::size_t place = index % 4;
  const auto exponent = static_cast<int>((view.unsigned_at(group, 2) >> (4 * place)) & 0xF);
  const std::int64_t mantissa = view.signed_at(group + 2 + 2 * place, 2);
  return std::ldexp(static_cast<double>(mantissa < 0 ? mantissa + 1 : mantissa), exponent);
}

double sample_at(const ByteView& view, const SampleFormat& format, std::size_t index) {
  const std::size_t offset = index * format.size;
  switch (format.kind) {
    case SampleKind::signed_integer:
      return static_cast<double>(view.signed_at(offset, format.size));
    case SampleKind::unsigned_integer:
      return static_cast<double>(view.unsigned_at(offset, format.size));
    case SampleKind::ieee_float:
      return view.float_at(offset, format.size);
    case SampleKind::ibm_float:
      return from_ibm(view.unsigned_at(offset, format.size));
    case SampleKind::packed20:
      break;
  }
  return from_packed20(view, index);
}

}  // namespace

std::uint64_t ByteView::unsigned_at(std::size_t offset, std::size_t size) const {
  if (offset > bytes.size() || size > bytes.size() - offset) throw std::out_of_range("read beyond the end of a file");
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < size; ++i) {
    value = (value << 8) | static_cast<unsigned char>(bytes[offset + (big_endian ? i : size - 1 - i)]);
  }
  return value;
}

std::int64_t ByteView::signed_at(std::size_t offset, std::size_t size) const {
  const std::size_t unused_bits = 64 - 8 * size;
  return static_cast<std::int64_t>(unsigned_at(offset, size) << unused_bits) >> unused_bits;
}

double ByteView::float_at(std::size_t offset, std::size_t size) const {
  const std::uint64_t word = unsigned_at(offset, size);
  return size == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(word)) : std::bit_cast<double>(word);
}

std::vector<double> decode_samples(const ByteView& view, const SampleFormat& format, std::size_t count) {
  std::vector<double> samples(count);
  for (std::size_t i = 0; i < count; ++i) samples[i] = sample_at(view, format, i);
  return samples;
}

}  // namespace stratawave::detail
