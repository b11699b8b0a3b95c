#include "games/chess/material.h"

#include <algorithm>
#include <bit>

#include "games/chess/exchange.h"
#include "games/chess/moves.h"

namespace ludus::chess {
namespace {

constexpr int kMostCaptures = 6;
constexpr int kBeyondAnyLead = 100'000;

// Only the captures and promotions to a queen that lose no material.
void list_good_captures(const Board& board, alphabeta::MovePicker& moves) {
  alphabeta::MovePicker tactics;
  list_tactics(board, tactics);
  for (const auto& tactic : tactics) {
    if (tactic.order > 0 && exchange_gains(board, tactic.move, alphabeta::kEvenExchange))
      moves.add(tactic);
  }
}

Settled settle(const Board& board, int lead, int alpha, int beta, int captures_left) {
  Settled best{lead};
  if (lead >= beta || captures_left == 0) return best;
  alphabeta::MovePicker captures;
  list_good_captures(board, captures);
  // The order decides between equal captures, so it must not follow the search's own, which may
  // change.
  std::ranges::sort(captures, std::greater(), [&](const auto& entry) {
    return std::pair(material_gain(board, entry.move), entry.move);
  });
  for (const auto& entry : captures) {
    const int at_most = lead + material_gain(board, entry.move);
    alpha = std::max(alpha, best.lead);
    if (at_most <= alpha || alpha >= beta) break;
    Board next = board;
    next.play(entry.move);
    const int result = -settle(next, -at_most, -beta, -alpha, captures_left - 1).lead;
    if (result > best.lead) best = {result, entry.move};
  }
  // A skipped capture could at best reach alpha.
  best.lead = std::max(best.lead, alpha);
  return best;
}

}  // namespace

int material_lead(const Board& board) {
  int lead = 0;
  for (const Kind kind : kKinds) {
    lead += kWorth[kind] * (std::popcount(board.pieces(board.turn, kind)) -
                            std::popcount(board.pieces(other(board.turn), kind)));
  }
  return lead;
}

bool is_quiet(const Board& board) {
  if (board.checkers()) return false;
  alphabeta::MovePicker tactics;
  list_tactics(board, tactics);
  return std::ranges::none_of(tactics, [&](const auto& entry) {
    return exchange_gains(board, entry.move, kWorth[kPawn] / 2 + 1);
  });
}

Settled settle_captures(const Board& board) {
  return settle(board, material_lead(board), -kBeyondAnyLead, kBeyondAnyLead, kMostCaptures);
}

}  // namespace ludus::chess
