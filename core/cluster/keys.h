#pragma once

#include <string>
#include <vector>

#include "core/cluster/address.h"
#include "core/util/files.h"

namespace ludus {

// The names of the secrets; docs/security.md says which role needs which.
namespace key {
constexpr const char* kRedisUser = "redis-user";
constexpr const char* kRedisPassword = "redis-password";
constexpr const char* kLearnerSecret = "learner-secret-key";
constexpr const char* kLearnerPublic = "learner-public-key";
constexpr const char* kActorSecret = "actor-secret-key";
constexpr const char* kActorPublic = "actor-public-keys";
constexpr const char* kCertificate = "gateway-certificate";
constexpr const char* kPrivateKey = "gateway-private-key";
constexpr const char* kTokens = "gateway-tokens";
}  // namespace key

// One end of the game stream, in Z85. Without a secret, the stream is plain and open to all.
struct StreamKeys {
  std::string secret{};
  std::vector<std::string> peers{};  // The learner's public key, or those of the actors it admits.

  bool locked() const { return !secret.empty(); }
};

struct GatewayKeys {
  std::string certificate{};  // PEM. Without one there is no TLS.
  std::string private_key{};
  std::vector<std::string> tokens{};  // Without any, everyone is admitted.

  bool locked() const { return !certificate.empty() && !tokens.empty(); }
  // Takes the value of an Authorization header. The time taken says nothing about the tokens.
  bool admits(std::string_view authorization) const;
};

// Where a role finds its secrets: in the environment, or else in a folder with a file for each.
// Everything here throws InputError, whose message never holds a secret.
class Keys {
 public:
  Keys() = default;
  // `folder` may be empty.
  Keys(Path folder, bool insecure);

  // "redis-password" is in LUDUS_REDIS_PASSWORD.
  static std::string variable_for(std::string_view name);
  // Empty if it is not given.
  std::string secret(std::string_view name) const;

  StreamKeys of_actor() const;
  // These two refuse an address beyond loopback if there are no keys to protect it.
  StreamKeys of_learner(const Address& listen) const;
  GatewayKeys of_gateway(const Address& listen) const;
  // For a port without authentication, which needs --insecure beyond loopback. `reason` says why it
  // has none.
  void check_open_door(const Address& listen, std::string_view reason) const;

 private:
  StreamKeys stream_keys(std::string_view own, std::string_view peers) const;

  Path folder_;
  bool insecure_ = false;
};

}  // namespace ludus
