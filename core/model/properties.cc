#include "core/model/properties.h"

#include "core/config/preset_reader.h"

namespace ludus {
namespace {

std::vector<Setting> settings_of(ModelProperties& properties) {
  std::vector<Setting> all = {{"trained", &properties.trained},
                              {"precision", &properties.precision},
                              {"frozen_norms", &properties.frozen_norms},
                              {"lead_assumes_result", &properties.lead_assumes_result}};
  if (auto& search = properties.search) {
    all.insert(all.end(), {{"search.exploration", &search->exploration, 0, 100},
                           {"search.fpu_reduction", &search->fpu_reduction, -2, 2},
                           {"search.policy_temperature", &search->policy_temperature, 0.1, 10},
                           {"search.every_legal_move", &search->every_legal_move}});
  }
  if (!properties.network) return all;
  for (Setting& setting : ludus::settings_of(*properties.network)) {
    // A later stage of a run may be larger than a preset can ask for.
    setting.max = std::max(setting.max, 1e4);
    setting.key.insert(0, "network.");
    if (setting.key != "network.encoding") all.push_back(std::move(setting));
  }
  return all;
}

}  // namespace

ModelProperties ModelProperties::of_go_program() {
  return {.trained = true,
          .precision = Precision::kInt16,
          .frozen_norms = true,
          .search = SearchDefaults()};
}

ModelProperties ModelProperties::read(const Metadata& metadata) {
  ModelProperties properties;
  if (metadata.contains("search.exploration")) properties.search.emplace();
  if (metadata.contains("network.kind")) properties.network.emplace();
  for (const Setting& setting : settings_of(properties)) {
    if (metadata.contains(setting.key)) assign(setting, metadata.at(setting.key));
  }
  return properties;
}

void ModelProperties::write(Metadata& metadata) const {
  ModelProperties copy = *this;
  for (const Setting& setting : settings_of(copy))
    metadata[setting.key] = replace_all(setting.text(), "\"", "");
}

}  // namespace ludus
