#pragma once

#include <vector>

#include "core/cluster/http/exchange.h"
#include "core/cluster/keys.h"

namespace ludus::http {

// Keeps other web sites from using a gateway through their visitors' browsers. A gateway with
// tokens needs none of this, since another site does not have one.
class SiteGuard {
 public:
  // `hosts` are names that are trusted as if they were the gateway's own.
  SiteGuard(const Address& address, const GatewayKeys& keys, std::vector<std::string> hosts);

  // Why the request is refused; empty if it is not.
  std::string objection(const Request& request) const;

 private:
  bool is_listed(std::string_view authority) const;

  bool checks_origin_;
  bool checks_host_;
  std::string own_name_;
  std::vector<std::string> hosts_;
};

}  // namespace ludus::http
