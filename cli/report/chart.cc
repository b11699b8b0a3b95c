#include "cli/report/chart.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>

#include "core/util/text.h"

namespace ludus::cli {

void Chart::add(const std::string& name, Series::Point point) {
  if (!std::isfinite(point.x + point.y + point.error)) return;
  auto found = std::ranges::find(series, name, &Series::name);
  if (found == series.end()) found = series.insert(found, {name});
  found->points.push_back(point);
}

std::string Chart::to_html() const {
  if (series.empty()) return "";
  nlohmann::json data;
  std::string legend;
  for (const Series& each : series) {
    nlohmann::json& points = data.emplace_back();
    for (const auto& [x, y, error] : each.points) points.push_back({x, y, error});
    legend += fmt::format("<span><b>●</b> {}: {:.4g}</span> ", escape_html(each.name),
                          each.points.back().y);
  }
  return fmt::format(
      R"(<figure><h2>{0}</h2><div role="img" aria-label="{0}" data-series="{1}"></div>)"
      "<figcaption>{2}</figcaption></figure>\n",
      escape_html(title), data.dump(), legend);
}

std::string escape_html(std::string_view text) {
  std::string safe = replace_all(printable(text), "&", "&amp;");
  return replace_all(replace_all(replace_all(safe, "<", "&lt;"), ">", "&gt;"), "\"", "&quot;");
}

}  // namespace ludus::cli
