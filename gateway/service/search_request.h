#pragma once

#include "gateway/service/admission.h"
#include "gateway/service/player_directory.h"
#include "gateway/service/positions.h"
#include "gateway/service/search_pool.h"

namespace ludus {

// A search that has been checked and admitted, so that running it cannot fail because of the
// request.
struct SearchRequest {
  using Report = std::function<void(const v1::AnalyzeResponse&)>;

  v1::ChooseMoveResponse choose_move(const Cancelled& cancelled) const;
  void analyze(const Cancelled& cancelled, const Report& report) const;

  RequestPosition played;
  SharedServedPlayer player;
  Limits limits;
  SearchPool* pool;
  AdmissionLimiter::Permit permit;
  double temperature = 0;
  int lines = 1;
};

}  // namespace ludus
