#include "core/cluster/keys.h"

#include <openssl/crypto.h>
#include <zmq.h>

#include <algorithm>
#include <array>

#include "core/util/error.h"
#include "core/util/hash.h"
#include "core/util/log.h"
#include "core/util/text.h"

namespace ludus {
namespace {

constexpr std::uint64_t kLargestSecret = 1 << 20;

std::vector<std::string> words_of(std::string_view text) {
  const std::vector<std::string_view> words = split(text);
  return {words.begin(), words.end()};
}

void check_curve_key(const std::string& text, std::string_view name) {
  std::array<std::uint8_t, 32> bytes{};
  if (text.size() != 40 || !zmq_z85_decode(bytes.data(), text.c_str()))
    throw InputError("{} is no CURVE key of 40 characters; ludus keys makes them", name);
}

void check_both_or_neither(std::string_view first_name, std::string_view first,
                           std::string_view second_name, std::string_view second) {
  if (first.empty() == second.empty()) return;
  if (first.empty()) std::swap(first_name, second_name);
  throw InputError("{} is given, but {} is missing", first_name, second_name);
}

}  // namespace

bool GatewayKeys::admits(std::string_view authorization) const {
  if (tokens.empty()) return true;
  const std::vector<std::string_view> words = split(authorization);
  if (words.size() != 2 || lower(words[0]) != "bearer") return false;
  const std::string offered = sha256_hex(words[1]);
  return std::ranges::count_if(tokens, [&](const std::string& token) {
           return CRYPTO_memcmp(sha256_hex(token).data(), offered.data(), offered.size()) == 0;
         }) > 0;
}

Keys::Keys(Path folder, bool insecure) : folder_(std::move(folder)), insecure_(insecure) {
  std::error_code ignored;
  if (!folder_.empty() && !is_directory(folder_, ignored))
    throw InputError("{} is no folder of keys; ludus keys makes one", printable(folder_.string()));
}

std::string Keys::variable_for(std::string_view name) {
  std::string variable = "LUDUS_" + replace_all(name, "-", "_");
  std::ranges::transform(variable, variable.begin(), to_upper);
  return variable;
}

std::string Keys::secret(std::string_view name) const {
  const char* value = std::getenv(variable_for(name).c_str());
  if (value && *value) return std::string(trim(value));
  const Path file = folder_ / name;
  std::error_code unreadable;
  if (folder_.empty() || (!exists(file, unreadable) && !unreadable)) return "";
  std::string text(trim(replace_all(read_file(file, kLargestSecret), "\xef\xbb\xbf", "")));
  // Treating an empty secret as absent would turn authentication off where it was meant to be on.
  if (text.empty()) throw InputError("{} is empty", printable(file.string()));
  return text;
}

StreamKeys Keys::stream_keys(std::string_view own, std::string_view peers) const {
  const std::string peer_keys = secret(peers);
  StreamKeys keys{secret(own), words_of(peer_keys)};
  check_both_or_neither(own, keys.secret, peers, peer_keys);
  if (keys.locked()) check_curve_key(keys.secret, own);
  for (const std::string& peer : keys.peers) check_curve_key(peer, peers);
  return keys;
}

StreamKeys Keys::of_actor() const { return stream_keys(key::kActorSecret, key::kLearnerPublic); }

StreamKeys Keys::of_learner(const Address& listen) const {
  StreamKeys keys = stream_keys(key::kLearnerSecret, key::kActorPublic);
  if (!keys.locked()) check_open_door(listen, "the game stream has no keys (see ludus keys)");
  return keys;
}

GatewayKeys Keys::of_gateway(const Address& listen) const {
  GatewayKeys keys{secret(key::kCertificate), secret(key::kPrivateKey),
                   words_of(secret(key::kTokens))};
  check_both_or_neither(key::kCertificate, keys.certificate, key::kPrivateKey, keys.private_key);
  if (!keys.locked())
    check_open_door(listen, "the gateway lacks a certificate or tokens (see ludus keys)");
  return keys;
}

void Keys::check_open_door(const Address& listen, std::string_view reason) const {
  if (listen.is_loopback()) return;
  if (!insecure_) {
    throw InputError("will not listen on {}, which is beyond loopback: {}; --insecure allows it",
                     printable(listen.host), reason);
  }
  log::warn("listening on {}, though {}", printable(listen.host), reason);
}

}  // namespace ludus
