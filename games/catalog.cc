#include "games/catalog.h"

#include "core/records/transcript.h"
#include "games/chess/chess.h"
#include "games/connect4/connect4.h"
#include "games/connect6/connect6.h"
#include "games/go/go.h"
#include "games/othello/othello.h"

namespace ludus {

const Catalog& shipped_games() {
  static const Catalog catalog = [] {
    Catalog all;
    connect4::add_to(all);
    othello::add_to(all);
    chess::add_to(all);
    go::add_to(all);
    connect6::add_to(all);
    all.add_format(make_transcript_format());
    return all;
  }();
  return catalog;
}

}  // namespace ludus
