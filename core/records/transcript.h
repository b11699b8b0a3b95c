#pragma once

#include "core/records/format.h"

namespace ludus {

// A game on each line: "[START |] MOVES [RESULT]". It serves every game that has no other format,
// so it goes last in a catalog.
std::shared_ptr<const RecordFormat> make_transcript_format();

// "1-0", "0-1", "1/2-1/2" or "*".
std::string_view result_token(v1::Result result);
std::optional<v1::Result> parse_result_token(std::string_view token);

}  // namespace ludus
