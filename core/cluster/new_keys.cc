#include "core/cluster/new_keys.h"

#include <openssl/pem.h>
#include <openssl/x509v3.h>
#include <zmq.h>

#include <algorithm>
#include <array>
#include <memory>

#include "core/cluster/keys.h"
#include "core/util/error.h"
#include "core/util/random.h"
#include "core/util/text.h"

namespace ludus {
namespace {

constexpr long kDay = 24L * 60 * 60;
// The longest validity of a certificate that Apple's systems accept.
constexpr long kLifetime = 825 * kDay;

template <typename Object>
using Owned = std::unique_ptr<Object, void (*)(Object*)>;

void check(bool succeeded) {
  if (!succeeded) throw std::runtime_error("cannot make the keys");
}

std::string subject_name(const std::string& host) {
  if (Owned<ASN1_OCTET_STRING>(a2i_IPADDRESS(host.c_str()), ASN1_OCTET_STRING_free))
    return "IP:" + host;
  const auto fits = [](char c) { return is_letter(c) || is_digit(c) || contains("-.*", {&c, 1}); };
  if (host.empty() || !std::ranges::all_of(host, fits))
    throw InputError("{} is neither a host's name nor an IP address", quote(host));
  return "DNS:" + host;
}

void add_extension(X509* certificate, int kind, const std::string& value) {
  const Owned<X509_EXTENSION> extension(X509V3_EXT_conf_nid(nullptr, nullptr, kind, value.c_str()),
                                        X509_EXTENSION_free);
  check(extension && X509_add_ext(certificate, extension.get(), -1));
}

Owned<X509> self_signed(EVP_PKEY* private_key, const std::string& names) {
  Owned<X509> owner(X509_new(), X509_free);
  X509* certificate = owner.get();
  X509_NAME* subject = X509_get_subject_name(certificate);
  check(X509_set_version(certificate, X509_VERSION_3) &&
        ASN1_INTEGER_set_uint64(X509_get_serialNumber(certificate), fresh_seed() >> 1) &&
        X509_gmtime_adj(X509_getm_notBefore(certificate), -kDay) &&
        X509_gmtime_adj(X509_getm_notAfter(certificate), kLifetime - kDay) &&
        X509_NAME_add_entry_by_txt(subject, "CN", MBSTRING_ASC,
                                   reinterpret_cast<const unsigned char*>("Ludus gateway"), -1, -1,
                                   0) &&
        X509_set_issuer_name(certificate, subject) && X509_set_pubkey(certificate, private_key));
  add_extension(certificate, NID_subject_alt_name, names);
  add_extension(certificate, NID_ext_key_usage, "serverAuth");
  check(X509_sign(certificate, private_key, EVP_sha256()) > 0);
  return owner;
}

std::string pem(const auto& write) {
  const Owned<BIO> sink(BIO_new(BIO_s_mem()), BIO_free_all);
  check(write(sink.get()));
  std::string text(BIO_ctrl_pending(sink.get()), '\0');
  BIO_read(sink.get(), text.data(), static_cast<int>(text.size()));
  return std::string(trim(text));
}

void make_curve_pair(std::string& public_key, std::string& secret_key) {
  std::array<std::array<char, 41>, 2> pair{};
  check(zmq_curve_keypair(pair[0].data(), pair[1].data()) == 0);
  public_key = pair[0].data();
  secret_key = pair[1].data();
}

}  // namespace

std::string new_password() {
  std::string password;
  for (int i = 0; i < 4; ++i) password += fmt::format("{:016x}", fresh_seed());
  return password;
}

std::map<std::string, std::string> new_keys(std::vector<std::string> hosts) {
  hosts.insert(hosts.end(), {"localhost", kLoopback, "::1"});
  std::ranges::transform(hosts, hosts.begin(), subject_name);
  const Owned<EVP_PKEY> private_key(EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256"),
                                    EVP_PKEY_free);
  check(private_key != nullptr);
  const Owned<X509> certificate = self_signed(private_key.get(), join(hosts, ","));

  std::map<std::string, std::string> keys = {{key::kRedisPassword, new_password()},
                                             {key::kTokens, new_password()}};
  keys[key::kCertificate] =
      pem([&](BIO* sink) { return PEM_write_bio_X509(sink, certificate.get()); });
  keys[key::kPrivateKey] = pem([&](BIO* sink) {
    return PEM_write_bio_PrivateKey(sink, private_key.get(), nullptr, nullptr, 0, nullptr, nullptr);
  });
  make_curve_pair(keys[key::kLearnerPublic], keys[key::kLearnerSecret]);
  make_curve_pair(keys[key::kActorPublic], keys[key::kActorSecret]);
  // People append lines to these two.
  for (const char* list : {key::kTokens, key::kActorPublic}) keys[list] += '\n';
  return keys;
}

}  // namespace ludus
