#include "stratawave/core/error.hpp"

namespace stratawave {
namespace {

std::string prefix(const std::string& part) { return part.empty() ? part : part + ": "; }

}  // namespace

InputError::InputError(const std::string& file, const std::string& place, const std::string& problem,
                       const std::string& cure)
    : std::runtime_error(prefix(file) + prefix(place) + problem + ". " + cure + ".") {}

void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

}  // namespace stratawave
