#pragma once

#include "core/run/history.h"

namespace ludus {

// A file of TensorBoard's events. Use it from one thread.
class EventFile {
 public:
  // Starts a file with these rows in that folder, in place of any that Ludus wrote there before.
  EventFile(const Path& folder, const std::vector<HistoryRow>& rows);

  // The row must have a step and a time. Its other numbers become scalars.
  void add(const HistoryRow& row) const;

 private:
  File file_;
};

}  // namespace ludus
