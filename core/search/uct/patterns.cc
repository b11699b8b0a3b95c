#include "core/search/uct/patterns.h"

#include <algorithm>

#include "core/util/error.h"
#include "core/util/text.h"
#include "core/util/versions.h"

namespace ludus::patterns {
namespace {

constexpr std::string_view kFormat = "ludus-patterns";
constexpr int kVersion = 1;

// A strength is written as one printable character, on a logarithmic scale.
constexpr char kUnitStrength = 'O';
constexpr int kFurthestStep = 46;
constexpr float kStepsPerLog = 8;
constexpr int kMostShapesPerHome = 12;

std::string heading(const Grid& grid) {
  return fmt::format("{} {} {}x{}", kFormat, kVersion, grid.rows, grid.columns);
}

Shape parse_shape(std::string_view line, const Grid& grid) {
  const std::vector<std::string_view> words = split(line);
  if (words.size() < 2 || words.size() > kLargestShape + 2)
    throw InputError("a shape has up to {} cells", kLargestShape);
  std::vector<int> cells;
  for (const std::string_view word : std::span(words).first(words.size() - 1)) {
    cells.push_back(parse_number<int>(word).value_or(-1));
    if (cells.back() < 0 || cells.back() >= grid.cells())
      throw InputError("{} is no cell", quote(word));
  }
  Shape shape{cells[0], {cells.begin() + 1, cells.end()}};
  if (words.back().size() != shape.pattern_count()) throw InputError("a shape lacks strengths");
  for (const char code : words.back())
    shape.strengths.push_back(
        std::exp(std::clamp(code - kUnitStrength, -kFurthestStep, kFurthestStep) / kStepsPerLog));
  return shape;
}

}  // namespace

std::vector<std::uint8_t> stones_of(const State& state, const Grid& grid) {
  std::vector<std::uint8_t> stones(grid.cells());
  const Side mover = state.to_move();
  for (int cell = 0; cell < grid.cells(); ++cell) {
    if (const std::optional<Piece> piece = state.piece_at(cell))
      stones[cell] = piece->side == mover ? 1 : 2;
  }
  return stones;
}

std::size_t Shape::pattern_count() const {
  return static_cast<std::size_t>(std::lround(std::pow(3, cells.size())));
}

std::vector<Placement> placements(const Grid& grid) {
  if (grid.rows != grid.columns) throw InputError("patterns are for a square board");
  std::vector<Placement> found(grid.cells(), {-1, Symmetry::kIdentity});
  for (int home = 0; home < grid.cells(); ++home) {
    for (int symmetry = 0; symmetry < 8; ++symmetry) {
      Placement& placement = found[grid.transform(home, static_cast<Symmetry>(symmetry))];
      if (placement.home < 0) placement = {home, static_cast<Symmetry>(symmetry)};
    }
  }
  return found;
}

PlacedShape::PlacedShape(const Shape& shape, const Grid& grid, Symmetry symmetry) {
  for (std::size_t i = 0, value = 1; i < shape.cells.size(); ++i, value *= 3) {
    cells_[i] = static_cast<std::uint16_t>(grid.transform(shape.cells[i], symmetry));
    place_values_[i] = static_cast<std::uint16_t>(value);
  }
}

MoveModel::MoveModel(std::vector<Shape> shapes, const Grid& grid) : shapes_(std::move(shapes)) {
  for (const auto [home, symmetry] : placements(grid)) {
    auto& placed = by_cell_.emplace_back();
    for (const Shape& shape : shapes_) {
      if (shape.home == home)
        placed.emplace_back(PlacedShape(shape, grid, symmetry), shape.strengths.data());
    }
    if (placed.size() > kMostShapesPerHome)
      throw InputError("cell {} has more than {} shapes", home, kMostShapesPerHome);
  }
}

std::string to_text(const std::vector<Shape>& shapes, const Grid& grid) {
  std::string text = heading(grid) + '\n';
  for (const Shape& shape : shapes) {
    text += fmt::format("{} ", shape.home);
    for (const int cell : shape.cells) text += fmt::format("{} ", cell);
    for (const float strength : shape.strengths)
      text += static_cast<char>(kUnitStrength +
                                std::clamp<long>(std::lround(kStepsPerLog * std::log(strength)),
                                                 -kFurthestStep, kFurthestStep));
    text += '\n';
  }
  return text;
}

MoveModel from_text(std::string_view text, const Grid& grid) {
  const std::vector<std::string_view> lines = split(text, "\r\n");
  if (!lines.empty()) refuse_later_heading(lines[0], kFormat, kVersion);
  if (lines.empty() || lines[0] != heading(grid))
    throw InputError("it does not start with {}", quote(heading(grid)));
  std::vector<Shape> shapes;
  for (std::size_t i = 1; i < lines.size(); ++i)
    shapes.push_back(
        at_place(fmt::format("line {}", i + 1), [&] { return parse_shape(lines[i], grid); }));
  return {std::move(shapes), grid};
}

}  // namespace ludus::patterns
