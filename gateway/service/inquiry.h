#pragma once

#include "gateway/service/positions.h"
#include "gateway/service/roster.h"
#include "gateway/service/search_pool.h"
#include "gateway/service/seats.h"

namespace ludus {

// A search that has been checked and admitted, so that running it refuses nothing.
struct Inquiry {
  using Report = std::function<void(const v1::AnalyzeResponse&)>;

  v1::ChooseMoveResponse choose_move(const Cancelled& cancelled) const;
  void analyze(const Cancelled& cancelled, const Report& report) const;

  Played played;
  SharedContestant contestant;
  Limits limits;
  SearchPool* pool;
  Seats::Ticket ticket;
  double temperature = 0;
  int lines = 1;
};

}  // namespace ludus
