#include "learner/ranks/rank_config.h"

#include <unistd.h>

#include <array>
#include <climits>

#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {
namespace {

constexpr int kMostRanks = 1024;

std::optional<int> number_in(const char* variable, int min, int max) {
  const char* text = std::getenv(variable);
  if (!text || !*text) return std::nullopt;
  const std::optional<int> number = parse_number<int>(text);
  if (!number || *number < min || *number > max)
    throw InputError("{} is {}, but must be from {} to {}", variable, quote(text), min, max);
  return number;
}

int pod_index(int size) {
  std::array<char, HOST_NAME_MAX + 1> buffer{};
  gethostname(buffer.data(), HOST_NAME_MAX);
  const std::string_view name = buffer.data();
  const int index = parse_number<int>(name.substr(name.rfind('-') + 1)).value_or(size);
  if (index >= size) {
    throw InputError("RANK is not set, and the host's name {} does not end in a number below {}",
                     quote(name), size);
  }
  return index;
}

}  // namespace

RankConfig RankConfig::from_environment() {
  RankConfig ranks{.size = number_in("WORLD_SIZE", 1, kMostRanks).value_or(1)};
  if (const std::optional<int> rank = number_in("RANK", 0, ranks.size - 1)) {
    ranks.rank = *rank;
  } else if (ranks.size > 1) {
    ranks.rank = pod_index(ranks.size);
  }
  if (const char* host = std::getenv("MASTER_ADDR"); host && *host) ranks.master.host = host;
  ranks.master.port = number_in("MASTER_PORT", 0, UINT16_MAX).value_or(0);
  return ranks;
}

}  // namespace ludus
