#pragma once

#include <map>
#include <string>
#include <vector>

namespace ludus {

// 256 random bits, in hexadecimal.
std::string new_password();

// Every secret that Keys reads, by name. The gateway's certificate is signed by itself, and is good
// for loopback and for `hosts`, which are names or IP addresses. Throws InputError for a bad one.
std::map<std::string, std::string> new_keys(std::vector<std::string> hosts);

}  // namespace ludus
