#include "core/records/record_tree.h"

#include <algorithm>

#include "core/records/record.h"
#include "core/util/assert.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {
namespace {

constexpr int kNodesBetweenSnapshots = 16;
constexpr std::size_t kMostBytesOfStarts = 8 << 20;

}  // namespace

RecordTree::RecordTree(const Game& game, const std::string& start) : game_(&game), links_(1) {
  data_.add_nodes()->set_start(start);
}

int RecordTree::end_of_game() const {
  int node = 0;
  while (!children_of(node).empty() && !(*this)[children_of(node).front()].variation())
    node = children_of(node).front();
  return node;
}

bool RecordTree::goes_on(int node) const {
  return !children_of(node).empty() || !(*this)[node].fault().empty();
}

std::unique_ptr<State> RecordTree::state_at(int node) {
  const auto snapshot_for = [&](int each) -> Snapshot* {
    const int depth = links_[each].depth;
    if (depth % kNodesBetweenSnapshots != 0) return nullptr;
    const std::size_t index = depth / kNodesBetweenSnapshots;
    snapshots_.resize(std::max(snapshots_.size(), index + 1));
    return &snapshots_[index];
  };
  std::vector<int> path;
  std::unique_ptr<State> state;
  for (; !state; node = static_cast<int>((*this)[node].parent())) {
    if (const Snapshot* snapshot = snapshot_for(node); snapshot && snapshot->node == node) {
      state = snapshot->state->clone();
      break;
    }
    path.push_back(node);
    if ((*this)[node].has_start()) state = game_->start((*this)[node].start());
  }
  for (; !path.empty(); path.pop_back()) {
    if (const std::optional<Move> move = move_to(path.back())) state->play(*move);
    if (Snapshot* snapshot = snapshot_for(path.back())) *snapshot = {path.back(), state->clone()};
  }
  return state;
}

int RecordTree::add_move(int parent, const State& before, Move move, bool restarts) {
  LUDUS_ASSERT(before.is_legal(move));
  v1::RecordNode node;
  if (restarts) node.set_start(before.notation());
  node.set_move(before.name_of(move));
  node.set_label(before.label_of(move));
  node.set_side(std::string(game_->name_of(before.to_move())));
  return add(parent, std::move(node), move);
}

int RecordTree::add_position(int parent, const std::string& position, std::string_view label,
                             std::optional<Side> mover) {
  v1::RecordNode node;
  node.set_start(game_->start(position)->notation());
  node.set_label(std::string(label));
  if (mover) node.set_side(std::string(game_->name_of(*mover)));
  return add(parent, std::move(node), std::nullopt);
}

int RecordTree::add(int parent, v1::RecordNode node, std::optional<Move> move) {
  if (links_[parent].depth == kLongestGame)
    throw InputError("a line may have {} moves at most", kLongestGame);
  bytes_of_starts_ += node.start().size();
  if (node.has_start() && bytes_of_starts_ > kMostBytesOfStarts)
    throw InputError("the record sets up too many positions");
  node.set_parent(parent);
  node.set_ply((*this)[parent].ply() + !node.side().empty());
  node.set_variation(goes_on(parent));
  links_[parent].children.push_back(size());
  links_.push_back({move, links_[parent].depth + 1});
  *data_.add_nodes() = std::move(node);
  return size() - 1;
}

void RecordTree::add_fault(int node, std::string_view fault) {
  if ((*this)[node].fault().empty()) (*this)[node].set_fault(printable(fault));
}

void RecordTree::add_comment(int node, std::string_view text) {
  if (trim(text).empty()) return;
  std::string& comment = *(*this)[node].mutable_comment();
  comment.append(comment.empty() ? "" : "\n").append(trim(text));
}

// Files write "?" or "????.??.??" for what they do not know.
void RecordTree::add_tag(std::string_view name, std::string_view value) {
  if (value.find_first_not_of("?.- \t\r\n") == std::string_view::npos) return;
  v1::RecordTag& tag = *data_.add_tags();
  tag.set_name(std::string(name));
  tag.set_value(std::string(trim(value)));
}

}  // namespace ludus
