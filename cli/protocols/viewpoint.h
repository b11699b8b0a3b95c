#pragma once

#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus::cli {

// From whose side an analysis reports its values.
enum class Viewpoint { kSideToMove, kBlack, kWhite };

// Reads KataGo's "BLACK", "WHITE" or "SIDETOMOVE". Throws InputError.
inline Viewpoint parse_viewpoint(std::string_view text) {
  const std::string word = lower(text);
  if (word == "black" || word == "b") return Viewpoint::kBlack;
  if (word == "white" || word == "w") return Viewpoint::kWhite;
  if (word == "sidetomove") return Viewpoint::kSideToMove;
  throw InputError("reportAnalysisWinratesAs must be BLACK, WHITE or SIDETOMOVE, not {}",
                   quote(text));
}

}  // namespace ludus::cli
