#pragma once

#include <string>
#include <vector>

namespace ludus::cli {

struct Series {
  struct Point {
    double x;
    double y;
    double error = 0;  // Drawn as a band around the line.
  };

  std::string name;
  std::vector<Point> points{};
};

// A line chart whose horizontal axis starts at 0.
struct Chart {
  std::string title;
  std::vector<Series> series{};

  // Starts the series if it is new. A point that is not finite is left out.
  void add(const std::string& name, Series::Point point);
  // A figure with the data that the page's script draws, and each series' last value; empty if
  // there is nothing to draw.
  std::string to_html() const;
};

std::string escape_html(std::string_view text);

}  // namespace ludus::cli
