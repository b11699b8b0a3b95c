#pragma once

#include "gateway/service/search_request.h"

namespace ludus {

// Judges the moves of the request's position, from the one after `from` others. Its limit on time
// is for all of the searches together. Throws InputError.
v1::ReviewResponse review_moves(const SearchRequest& request, std::uint32_t from);

}  // namespace ludus
