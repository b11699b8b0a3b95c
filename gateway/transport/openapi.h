#pragma once

#include <string>

namespace ludus {

// The HTTP API as OpenAPI 3.1, made from the proto files and their comments.
std::string openapi_description();

}  // namespace ludus
