#include "core/model/enlarge.h"

#include <algorithm>

#include "core/util/assert.h"

namespace ludus {
namespace {

// The sizes of the vectors that a layer reads, end to end. Each of them may grow.
std::vector<std::int64_t> input_parts(const Graph& graph, const Parameter& parameter) {
  if (parameter.shape.size() == 1) return {1};
  const Layer& source = graph.layers[graph.layers[parameter.layer].from[0]];
  if (source.op != Op::kConcat) return {parameter.shape[1]};
  std::vector<std::int64_t> parts;
  parts.reserve(source.from.size());
  for (const LayerId id : source.from) parts.push_back(graph.shape_of(id).size());
  return parts;
}

// Gives the old outputs their weights for the old inputs, and zeros for the new ones.
void copy_rows(const Tensor& from, const std::vector<std::int64_t>& from_parts, Tensor& to,
               const std::vector<std::int64_t>& to_parts) {
  LUDUS_ASSERT(from_parts.size() == to_parts.size() && from.shape[0] <= to.shape[0]);
  const std::int64_t taps = from.shape.size() == 4 ? from.shape[2] * from.shape[3] : 1;
  auto source = from.values.begin();
  auto place = to.values.begin();
  for (std::int64_t row = 0; row < from.shape[0]; ++row) {
    for (std::size_t i = 0; i < from_parts.size(); source += taps * from_parts[i++]) {
      LUDUS_ASSERT(from_parts[i] <= to_parts[i]);
      place = std::copy_n(source, taps * from_parts[i], place);
      place = std::fill_n(place, taps * (to_parts[i] - from_parts[i]), 0.0F);
    }
  }
}

}  // namespace

Model enlarge(const Model& model, const NetworkSettings& settings, std::uint64_t seed) {
  Model larger = Model::untrained(*model.game, settings, seed);
  larger.step = model.step;
  larger.properties = model.properties;
  larger.properties.network = settings;
  larger.teacher = model.teacher;
  larger.split_rule = model.split_rule;
  const std::vector<Parameter> known = model.graph.parameters();
  for (const Parameter& parameter : larger.graph.parameters()) {
    Tensor& tensor = larger.weights.at(parameter.name);
    const auto old = std::ranges::find(known, parameter.name, &Parameter::name);
    if (old != known.end()) {
      copy_rows(model.weights.at(old->name), input_parts(model.graph, *old), tensor,
                input_parts(larger.graph, parameter));
    } else if (larger.graph.layers[parameter.layer].purpose == Purpose::kBranchEnd &&
               parameter.role == Parameter::Role::kScale) {
      std::ranges::fill(tensor.values, 0.0F);
    }
  }
  return larger;
}

}  // namespace ludus
