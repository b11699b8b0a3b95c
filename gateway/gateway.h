#pragma once

#include "core/cluster/role.h"

namespace ludus {

// Serves the registry's best model until it is stopped.
void run_gateway(const Role& role, const Address& grpc);

}  // namespace ludus
