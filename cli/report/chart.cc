#include "cli/report/chart.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/util/text.h"

namespace ludus::cli {
namespace {

constexpr int kWidth = 480;
constexpr int kHeight = 260;
constexpr int kLeft = 52;
constexpr int kRight = kWidth - 24;
constexpr int kTop = 10;
constexpr int kBottom = kHeight - 24;
constexpr std::size_t kColours = 6;

// Maps values onto pixels, between round numbers.
class Axis {
 public:
  Axis(const std::vector<double>& values, int from, int to) : from_(from), to_(to) {
    const auto [low, high] = std::ranges::minmax(values);
    const double rough = (high > low ? high - low : 1) / 5;
    const double power = std::pow(10, std::floor(std::log10(rough)));
    step_ = 10 * power;
    for (const double factor : {5, 2, 1}) {
      if (factor * power >= rough) step_ = factor * power;
    }
    first_ = std::floor(low / step_);
    steps_ = std::max(1, static_cast<int>(std::ceil(high / step_) - first_));
  }

  double pixel(double value) const {
    return from_ + (to_ - from_) * (value / step_ - first_) / steps_;
  }
  int steps() const { return steps_; }
  double tick(int number) const { return (first_ + number) * step_; }

 private:
  int from_;
  int to_;
  double step_;
  double first_;
  int steps_;
};

std::string grid(const Axis& x, const Axis& y) {
  std::string svg;
  for (int i = 0; i <= y.steps(); ++i) {
    svg += fmt::format(R"(<path class="grid" d="M{0} {1:.1f}H{2}"/>)"
                       R"(<text x="{3}" y="{1:.1f}" dy="4" text-anchor="end">{4:g}</text>)",
                       kLeft, y.pixel(y.tick(i)), kRight, kLeft - 6, y.tick(i));
  }
  for (int i = 0; i <= x.steps(); ++i) {
    svg += fmt::format(R"(<text x="{:.1f}" y="{}" text-anchor="middle">{:g}</text>)",
                       x.pixel(x.tick(i)), kHeight - 6, x.tick(i));
  }
  return svg;
}

std::string draw(const Series& series, std::size_t colour, const Axis& x, const Axis& y) {
  std::string line;
  std::string band;
  const auto at = [&](const Series::Point& point, double offset) {
    return fmt::format("{:.1f},{:.1f} ", x.pixel(point.x), y.pixel(point.y + offset));
  };
  for (const Series::Point& point : series.points) {
    line += at(point, 0);
    if (point.error > 0) band = at(point, point.error).append(band).append(at(point, -point.error));
  }
  const Series::Point& last = series.points.back();
  return fmt::format(R"(<g class="c{}"><polygon points="{}"/><polyline points="{}"/>)"
                     R"(<circle cx="{:.1f}" cy="{:.1f}" r="3"/></g>)",
                     colour, band, line, x.pixel(last.x), y.pixel(last.y));
}

}  // namespace

void Chart::add(const std::string& name, Series::Point point) {
  if (!std::isfinite(point.x + point.y + point.error)) return;
  auto found = std::ranges::find(series, name, &Series::name);
  if (found == series.end()) found = series.insert(found, {name});
  found->points.push_back(point);
}

std::string Chart::to_html() const {
  if (series.empty()) return "";
  std::vector<double> xs = {0};
  std::vector<double> ys;
  for (const Series& each : series) {
    for (const auto& [x, y, error] : each.points) {
      xs.push_back(x);
      ys.insert(ys.end(), {y - error, y + error});
    }
  }
  const Axis x(xs, kLeft, kRight);
  const Axis y(ys, kBottom, kTop);
  std::string svg = grid(x, y);
  std::string legend;
  for (std::size_t i = 0; i < series.size(); ++i) {
    svg += draw(series[i], i % kColours, x, y);
    legend += fmt::format(R"(<span><b class="c{}">●</b> {}: {:.4g}</span> )", i % kColours,
                          escape_html(series[i].name), series[i].points.back().y);
  }
  return fmt::format(
      R"(<figure><h2>{0}</h2><svg viewBox="0 0 {1} {2}" role="img" aria-label="{0}">)"
      "{3}</svg><figcaption>{4}</figcaption></figure>\n",
      escape_html(title), kWidth, kHeight, svg, legend);
}

std::string escape_html(std::string_view text) {
  std::string safe = replace_all(printable(text), "&", "&amp;");
  return replace_all(replace_all(replace_all(safe, "<", "&lt;"), ">", "&gt;"), "\"", "&quot;");
}

}  // namespace ludus::cli
