#include "core/util/choice.h"

#include <algorithm>

#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {

std::string_view name_at(std::string_view names, int index) { return split(names).at(index); }

int index_of_name(std::string_view names, std::string_view name, std::string_view what) {
  const std::vector<std::string_view> all = split(names);
  const auto found = std::ranges::find(all, name);
  if (found != all.end()) return static_cast<int>(found - all.begin());
  throw InputError("unknown {} {}; use {} or {}", what, quote(name),
                   join({all.begin(), all.end() - 1}, ", "), all.back());
}

}  // namespace ludus
