#pragma once

#include <cmath>
#include <concepts>
#include <cstddef>
#include <numbers>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>

// The client's checks. It does without GoogleTest, whose header would take longer to compile than the client itself.
namespace client {

bool add_test(const char* name, void (*test)());
void check(bool holds, const char* what, const char* file, int line);

/// A path in the folder of stored data.
std::string data(const char* relative);

/// Makes the linker find a function.
template <typename Pointer>
void link(Pointer pointer) {
  [[maybe_unused]] const volatile Pointer kept = pointer;
}

template <typename Class, typename Signature>
using Member = Signature Class::*;

template <typename Struct, typename Type>
Member<Struct, Type> exactly(std::same_as<Member<Struct, Type>> auto field) {
  return field;
}

/// Whether the struct starts with these fields, in this order and with none between them. Positional and designated
/// initialisers then mean what they did. Fields may be added at the end.
template <typename Struct, typename... Types>
bool starts_with(Types Struct::*... fields) {
  static_assert(std::is_aggregate_v<Struct> && std::is_copy_constructible_v<Struct> &&
                std::is_copy_assignable_v<Struct>);
  static_assert(requires { Struct{std::declval<Types>()...}; });
  const Struct object{};
  std::size_t end = 0;
  const auto is_next = [&](const void* field, std::size_t alignment, std::size_t size) {
    const std::size_t start = (end + alignment - 1) / alignment * alignment;
    end = start + size;
    return field == reinterpret_cast<const char*>(&object) + start;
  };
  return (is_next(&(object.*fields), alignof(Types), sizeof(Types)) && ...);
}

template <typename Enum, std::same_as<Enum>... Rest>
constexpr bool rises(Enum first, Rest... rest) {
  return std::is_enum_v<Enum> && ((std::exchange(first, rest) < rest) && ...);
}

/// 24 geophones, 2 m apart from 0, crossed by a 30 Hz pulse at 200 m/s from a source at -4 m. It is a template so that
/// this header gives the client nothing of the library.
template <typename Gather>
Gather direct_wave() {
  Gather gather{.name = "shot", .source = -4, .sample_interval = 1e-3, .first_sample = -0.02};
  for (int channel = 1; channel <= 24; ++channel) {
    auto& trace = gather.traces.emplace_back();
    trace.channel = channel;
    trace.receiver = 2.0 * (channel - 1);
    for (int n = 0; n < 500; ++n) {
      const double cycles = 30 * (gather.time_of(n) - gather.offset_of(trace) / 200);
      const double pulse = cycles > 0 ? cycles * std::exp(-2 * cycles) * std::sin(2 * std::numbers::pi * cycles) : 0;
      const double noise = 1e-4 * std::sin(1.0 * n * n + 1000.0 * n * channel);
      trace.samples.push_back(pulse + noise);
    }
  }
  return gather;
}

}  // namespace client

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and names.
#define CLIENT_TEST(name)                                                   \
  void name();                                                              \
  [[maybe_unused]] const bool name##_added = client::add_test(#name, name); \
  void name()

#define CHECK(...) client::check(static_cast<bool>(__VA_ARGS__), #__VA_ARGS__, __FILE__, __LINE__)
#define CHECK_WITHIN(value, expected, fraction) CHECK(std::abs((value) / (expected) - 1.0) <= (fraction))
#define CHECK_NEAR(value, expected) CHECK_WITHIN(value, expected, 1e-9)
#define CHECK_THROWS(Type, ...)                                       \
  try {                                                               \
    static_cast<void>(__VA_ARGS__);                                   \
    client::check(false, #__VA_ARGS__ " throws", __FILE__, __LINE__); \
  } catch (const Type& thrown) {                                      \
    CHECK(*thrown.what() != '\0');                                    \
  }

// Each of these pins a declaration, with its exact type.
#define FUNCTION(name, ...) client::link<std::add_pointer_t<__VA_ARGS__>>(&name)
#define METHOD(Class, name, ...) client::link<client::Member<Class, __VA_ARGS__>>(&Class::name)
#define CONSTANT(name, Type) static_assert(std::is_same_v<decltype(name), const Type>)
#define ALIAS(Name, ...) static_assert(std::is_same_v<Name, __VA_ARGS__>)
#define ENUMERATORS(...) static_assert(client::rises(__VA_ARGS__))
#define FIELD(name, ...) client::exactly<Struct, __VA_ARGS__>(&Struct::name)
#define FIELDS(Name, ...)                                                                                     \
  {                                                                                                           \
    using Struct = Name;                                                                                      \
    client::check(client::starts_with(__VA_ARGS__), "the order of the fields of " #Name, __FILE__, __LINE__); \
  }
// NOLINTEND(bugprone-macro-parentheses)
