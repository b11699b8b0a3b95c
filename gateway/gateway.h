#pragma once

#include "core/cluster/role.h"
#include "core/model/model.h"

namespace ludus {

struct GatewayAddresses {
  Address grpc;
  Address http;
  // Of the Redis that keeps games. Its host may be the path of a Unix socket, which needs no
  // password.
  std::optional<Address> games{};

  // Throws InputError if it would listen beyond loopback and cannot be locked.
  GatewayKeys keys_from(const Keys& keys) const;
};

// Serves the registry's best model until it is stopped.
void run_gateway(const Role& role, const GatewayAddresses& addresses);

struct NamedModel {
  std::string name;
  std::string id;
  SharedModel model;
};

// Serves these models, with no cluster, until it is stopped. The role's game and registry are
// unused.
void serve_models(const Role& role, const GatewayAddresses& addresses,
                  const std::vector<NamedModel>& models, const std::function<void()>& on_ready);

}  // namespace ludus
