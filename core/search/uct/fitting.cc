#include "core/search/uct/fitting.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/search/uct/strengths.h"
#include "core/util/error.h"
#include "core/util/random.h"

namespace ludus::patterns {
namespace {

constexpr int kShapesPerHome = 6;
constexpr double kFirstTemperature = 2e-4;

using Patterns = std::vector<std::uint16_t>;

// The pattern that each option at the shape's home shows.
Patterns patterns_of(const Shape& shape, const Choices& choices) {
  std::vector<PlacedShape> placed;
  placed.reserve(8);
  for (int symmetry = 0; symmetry < 8; ++symmetry)
    placed.emplace_back(shape, choices.grid(), static_cast<Symmetry>(symmetry));
  Patterns patterns;
  patterns.reserve(choices.options(shape.home).size());
  for (const Choices::Option& option : choices.options(shape.home)) {
    patterns.push_back(static_cast<std::uint16_t>(
        placed[static_cast<int>(option.from_home)].pattern(choices.stones(option.position))));
  }
  return patterns;
}

// The strength of every option under some shapes, kept up to date as one shape changes.
class Field {
 public:
  Field(const Choices& choices, const std::vector<Shape>& shapes)
      : choices_(choices), strengths_(choices.grid().cells()), totals_(choices.size()) {
    for (int home = 0; home < choices.grid().cells(); ++home) {
      strengths_[home].assign(choices.options(home).size(), 1);
      for (const Choices::Option& option : choices.options(home)) ++totals_[option.position];
    }
    for (const Shape& shape : shapes) include(shape);
  }

  void include(const Shape& shape) {
    scale(shape.home, patterns_of(shape, choices_), shape.strengths);
  }

  void exclude(const Shape& shape) {
    std::vector<float> inverses = shape.strengths;
    for (float& inverse : inverses) inverse = 1 / inverse;
    scale(shape.home, patterns_of(shape, choices_), inverses);
  }

  // Improves a shape that is included.
  void improve(Shape& shape, int passes) {
    const Patterns patterns = patterns_of(shape, choices_);
    const auto& options = choices_.options(shape.home);
    for (int pass = 0; pass < passes; ++pass) {
      std::vector<Evidence> evidence(shape.strengths.size());
      for (std::size_t i = 0; i < options.size(); ++i) {
        evidence[patterns[i]].played += options[i].played;
        evidence[patterns[i]].exposure += strengths_[shape.home][i] / totals_[options[i].position];
      }
      for (std::size_t i = 0; i < evidence.size(); ++i) evidence[i].exposure /= shape.strengths[i];
      std::vector<float> factors = estimate_strengths(evidence);
      for (std::size_t i = 0; i < factors.size(); ++i)
        factors[i] /= std::exchange(shape.strengths[i], factors[i]);
      scale(shape.home, patterns, factors);
    }
  }

  double log_likelihood() const {
    double sum = 0;
    for (int home = 0; home < choices_.grid().cells(); ++home) sum += played_log_strength(home);
    for (const double total : totals_) sum -= std::log(total);
    return sum / std::max<std::size_t>(1, totals_.size());
  }

  // The same, but for a term that the shapes at this home cannot change.
  double log_likelihood_at(int home) const {
    double sum = played_log_strength(home);
    std::uint32_t previous = UINT32_MAX;
    for (const Choices::Option& option : choices_.options(home)) {
      if (std::exchange(previous, option.position) != option.position)
        sum -= std::log(static_cast<float>(totals_[option.position]));
    }
    return sum / std::max<std::size_t>(1, totals_.size());
  }

 private:
  double played_log_strength(int home) const {
    double sum = 0;
    for (std::size_t i = 0; i < strengths_[home].size(); ++i)
      sum += choices_.options(home)[i].played ? std::log(strengths_[home][i]) : 0;
    return sum;
  }

  void scale(int home, const Patterns& patterns, const std::vector<float>& factors) {
    const auto& options = choices_.options(home);
    for (std::size_t i = 0; i < options.size(); ++i) {
      float& strength = strengths_[home][i];
      const double before = strength;
      strength *= factors[patterns[i]];
      totals_[options[i].position] += strength - before;
    }
  }

  const Choices& choices_;
  std::vector<std::vector<float>> strengths_;  // By home, then as its options.
  std::vector<double> totals_;                 // By position.
};

Shape neutral(int home, std::vector<int> cells) {
  Shape shape{home, std::move(cells)};
  shape.strengths.assign(shape.pattern_count(), 1);
  return shape;
}

// The cells nearest to `home` among those that `belongs` takes, given rows and columns from it.
Shape nearest_cells(const Grid& grid, int home, auto belongs) {
  const auto offset = [&](int cell) {
    return std::pair(cell / grid.columns - home / grid.columns,
                     cell % grid.columns - home % grid.columns);
  };
  std::vector<int> cells;
  for (int cell = 0; cell < grid.cells(); ++cell) {
    if (cell != home && std::apply(belongs, offset(cell))) cells.push_back(cell);
  }
  std::ranges::stable_sort(cells, {}, [&](int cell) {
    return std::abs(offset(cell).first) + std::abs(offset(cell).second);
  });
  cells.resize(std::min(cells.size(), kLargestShape));
  return neutral(home, cells);
}

// A random mutation of the shape: it loses a cell, gains one next to its others, or both.
Shape mutation_of(const Shape& shape, const Grid& grid, Rng& rng) {
  std::vector<int> cells = shape.cells;
  const bool loses = cells.size() == kLargestShape || (!cells.empty() && rng.below(3) == 0);
  if (loses) cells.erase(cells.begin() + static_cast<int>(rng.below(cells.size())));
  for (bool wanted = !loses || rng.below(4) != 0; wanted;) {
    const int anchor = cells.empty() || rng.below(3) == 0 ? shape.home : rng.pick(cells);
    const int reach = rng.below(4) == 0 ? 2 : 1;
    const auto near = [&](int place, int size) {
      return std::clamp(place - reach + static_cast<int>(rng.below(2 * reach + 1)), 0, size - 1);
    };
    const int row = near(anchor / grid.columns, grid.rows);
    const int cell = grid.cell(row, near(anchor % grid.columns, grid.columns));
    wanted = cell == shape.home || std::ranges::count(cells, cell) > 0;
    if (!wanted) cells.push_back(cell);
  }
  return neutral(shape.home, cells);
}

}  // namespace

void Choices::add(const State& state, Move played) {
  MoveList moves;
  state.legal_moves(moves);
  std::erase_if(moves, [&](Move move) { return !state.cells_of(move).to; });
  if (moves.size() < 2 || !state.cells_of(played).to) return;
  if (state.cells_of(played).from) throw InputError("patterns are for games of placing stones");
  for (const Move move : moves) {
    const auto [home, symmetry] = placements_[*state.cells_of(move).to];
    by_home_[home].push_back({static_cast<std::uint32_t>(size()), symmetry, move == played});
  }
  std::ranges::copy(stones_of(state, grid_), std::back_inserter(stones_));
}

std::vector<Shape> fixed_shapes(const Grid& grid) {
  std::vector<Shape> shapes;
  const std::vector<Placement> all = placements(grid);
  for (int home = 0; home < grid.cells(); ++home) {
    if (all[home].home != home) continue;
    shapes.push_back(nearest_cells(grid, home, [](int down, int /*across*/) { return down == 0; }));
    shapes.push_back(
        nearest_cells(grid, home, [](int /*down*/, int across) { return across == 0; }));
    shapes.push_back(
        nearest_cells(grid, home, [](int down, int across) { return down == across; }));
    shapes.push_back(
        nearest_cells(grid, home, [](int down, int across) { return down == -across; }));
    const int row = home / grid.columns;
    const int column = home % grid.columns;
    if (row < 3 && column < 3)
      shapes.push_back(nearest_cells(
          grid, home, [&](int down, int across) { return row + down < 3 && column + across < 3; }));
  }
  return shapes;
}

void fit(std::vector<Shape>& shapes, const Choices& choices, int rounds) {
  Field field(choices, shapes);
  for (int round = 0; round < rounds; ++round) {
    for (Shape& shape : shapes) field.improve(shape, 1);
  }
}

void anneal(std::vector<Shape>& shapes, const Choices& training, const Choices& judging,
            int trials) {
  const Grid& grid = training.grid();
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    const int home = shapes[i].home;
    if (std::ranges::count(shapes, home, &Shape::home) < kShapesPerHome)
      shapes.push_back(nearest_cells(
          grid, home, [](int down, int across) { return down * down + across * across <= 2; }));
  }
  fit(shapes, training, 8);
  Field trained(training, shapes);
  Field judged(judging, shapes);
  Rng rng(0);
  for (int trial = 0; trial < trials; ++trial) {
    Shape& shape = shapes[rng.below(shapes.size())];
    Shape rival = mutation_of(shape, grid, rng);
    const double before = judged.log_likelihood_at(shape.home);
    trained.exclude(shape);
    trained.improve(rival, 3);
    judged.exclude(shape);
    judged.include(rival);
    const double temperature = kFirstTemperature * std::pow(1 - 1.0 * trial / trials, 2);
    if (judged.log_likelihood_at(shape.home) - before > temperature * std::log(rng.unit())) {
      shape = std::move(rival);
      continue;
    }
    for (Field* field : {&trained, &judged}) {
      field->exclude(rival);
      field->include(shape);
    }
  }
}

double log_likelihood(const std::vector<Shape>& shapes, const Choices& choices) {
  return Field(choices, shapes).log_likelihood();
}

}  // namespace ludus::patterns
