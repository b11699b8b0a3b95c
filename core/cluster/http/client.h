#pragma once

#include <optional>

#include "core/cluster/address.h"
#include "core/cluster/http/exchange.h"

namespace ludus::http {

// The status and body of a page; nothing if the server has not answered within two seconds.
std::optional<Response> get(const Address& server, const std::string& path,
                            const Headers& headers = {});

}  // namespace ludus::http
