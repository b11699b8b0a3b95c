#include "cli/protocols/gtp/raw_network.h"

#include <fmt/format.h>

#include "cli/protocols/katago/reporter.h"
#include "core/util/error.h"
#include "core/util/softmax.h"
#include "core/util/text.h"
#include "games/go/setup.h"

namespace ludus::cli::gtp {
namespace {

constexpr int kSymmetries = 8;

// KataGo's bit 0 mirrors the rows, and its bit 1 the columns.
Symmetry from_katago(unsigned number) {
  return static_cast<Symmetry>((number & 4U) | (number & 1U) << 1U | (number & 2U) >> 1U);
}

Move image_of(Move move, const Grid& grid, Symmetry symmetry) {
  return number_of(move) == grid.cells()
             ? move
             : static_cast<Move>(grid.transform(number_of(move), symmetry));
}

Line image_of(const Line& line, const Grid& grid, Symmetry symmetry) {
  go::Setup setup = go::Setup::parse(line.start, grid.rows);
  const go::Board board = setup.board;
  for (int cell = 0; cell < grid.cells(); ++cell)
    setup.board.set(board.point_of(grid.transform(cell, symmetry)), board.at(board.point_of(cell)));
  Line image{setup.notation(), {}};
  for (const Move move : line.moves) image.moves.push_back(image_of(move, grid, symmetry));
  return image;
}

// `shown` has a number for each cell of the image.
std::string rows_of(const std::vector<float>& shown, const Grid& grid, Symmetry symmetry) {
  std::string text;
  for (int cell = 0; cell < grid.cells(); ++cell) {
    const float number = shown[grid.transform(cell, symmetry)];
    text += std::isnan(number) ? "NAN" : fmt::format("{:.6f}", number);
    text += (cell + 1) % grid.columns == 0 ? '\n' : ' ';
  }
  return text;
}

std::string outputs_in(int number, LeafEvaluator& evaluator, const Line& line, const Game& game) {
  const Grid& grid = game.traits().grid;
  const Symmetry symmetry = from_katago(number);
  const auto state = state_after(image_of(line, grid, symmetry), game);
  Evaluation found{.wants_owners = true};
  state->legal_moves(found.moves);
  if (!evaluator.submit(*state, found)) evaluator.collect();
  softmax(found.logits);
  std::vector<float> policy(grid.cells() + 1, NAN);
  for (std::size_t i = 0; i < found.moves.size(); ++i)
    policy[number_of(found.moves[i])] = found.logits[i];
  found.owners.resize(grid.cells());
  for (float& owner : found.owners) owner = -owner;
  const float for_white = -sign_of(state->to_move());
  const float undecided = found.draw.value_or(0);
  const float lead = for_white * found.lead.value_or(0);
  const float stdev = katago::score_stdev(found.owners);
  return fmt::format(
      "symmetry {}\nwhiteWin {:.6f}\nwhiteLoss {:.6f}\nnoResult {:.6f}\nwhiteLead {:.3f}\n"
      "whiteScoreSelfplay {:.3f}\nwhiteScoreSelfplaySq {:.3f}\nvarTimeLeft -1\n"
      "shorttermWinlossError -1\nshorttermScoreError -1\npolicy\n{}policyPass "
      "{:.6f}\nwhiteOwnership\n{}",
      number, (1 - undecided + for_white * found.value) / 2,
      (1 - undecided - for_white * found.value) / 2, undecided, lead, lead,
      lead * lead + stdev * stdev, rows_of(policy, grid, symmetry), policy.back(),
      rows_of(found.owners, grid, symmetry));
}

}  // namespace

std::string raw_outputs(const RunningModel& net, const Line& line, std::string_view symmetries) {
  const bool all = lower(symmetries) == "all";
  const int first = all ? 0 : parse_number<int>(symmetries).value_or(-1);
  if (first < 0 || first >= kSymmetries)
    throw InputError("the symmetry must be from 0 to 7, or all");
  const auto evaluator = make_evaluator(net.model, {.precision = net.options.precision,
                                                    .device = net.options.device,
                                                    .extra = {true, true}})
                             ->connect();
  std::string text;
  for (int number = first; number < (all ? kSymmetries : first + 1); ++number)
    text += outputs_in(number, *evaluator, line, *net.model->game);
  return std::string(trim(text));
}

}  // namespace ludus::cli::gtp
