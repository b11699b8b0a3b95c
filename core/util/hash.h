#pragma once

#include <cstdint>
#include <string>
#include <string_view>

// Stored data depends on these functions, so their results must never change.
namespace ludus {

// A bijection in which every input bit affects every output bit.
constexpr std::uint64_t mix(std::uint64_t x) {
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
  x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
  return x ^ (x >> 31);
}

constexpr std::uint64_t combine(std::uint64_t hash, std::uint64_t value) {
  return mix(hash * 0x9e3779b97f4a7c15 + value + 1);
}

constexpr std::uint64_t combine(std::uint64_t hash, std::string_view text) {
  for (const char c : text) hash = combine(hash, static_cast<unsigned char>(c));
  return combine(hash, text.size());
}

// CRC-32. Pass an earlier result as `so_far` to continue it.
std::uint32_t checksum(std::string_view bytes, std::uint32_t so_far = 0);

std::string sha256_hex(std::string_view bytes);

}  // namespace ludus
