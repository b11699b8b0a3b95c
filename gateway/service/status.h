#pragma once

#include <stdexcept>
#include <string>

namespace ludus {

// Of any request, in bytes.
constexpr int kLargestRequest = 1 << 20;

// With gRPC's numbers.
enum class StatusCode {
  kOk = 0,
  kInvalidArgument = 3,
  kNotFound = 5,
  kResourceExhausted = 8,
  kInternal = 13,
  kUnavailable = 14,
  kUnauthenticated = 16,
};

// A request that is well made, and still cannot be answered. One that is not throws InputError.
struct StatusError : std::runtime_error {
  StatusError(StatusCode status, const std::string& message)
      : std::runtime_error(message), code(status) {}
  StatusCode code;
};

}  // namespace ludus
