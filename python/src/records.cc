#include <nanobind/stl/map.h>
#include <nanobind/stl/pair.h>

#include <condition_variable>
#include <deque>

#include "core/data/targets.h"
#include "core/records/reader.h"
#include "core/run/history.h"
#include "core/run/read_games.h"
#include "core/util/text.h"
#include "core/util/threads.h"
#include "python/src/arrays.h"
#include "python/src/long_call.h"

namespace ludus::python {
namespace {

// Reads a file on another thread, a little ahead of its caller. Thread-safe.
class Reader {
 public:
  explicit Reader(const Path& path) {
    if (path != "-" && !exists(path))
      throw InputError("{}: there is no such file", printable(path.string()));
    thread_ = std::jthread([this, path](const std::stop_token& stop) { read(path, stop); });
  }

  Record next() {
    std::optional<Record> record;
    long_call([&](const Cancelled& cancelled) {
      std::unique_lock lock(mutex_);
      while (ready_.empty() && !ended_ && !cancelled()) changed_.wait_for(lock, Seconds(0.05));
      if (ready_.empty() && failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
      if (ready_.empty() || cancelled()) return;
      record = std::move(ready_.front());
      ready_.pop_front();
      if (ready_.size() == kMostAhead / 2) changed_.notify_all();
    });
    if (!record) throw nb::stop_iteration();
    return std::move(*record);
  }

  std::map<std::string_view, int> skipped() {
    const std::scoped_lock lock(mutex_);
    return skipped_;
  }

 private:
  static constexpr std::size_t kMostAhead = 64;
  struct Stopped : std::exception {};

  void read(const Path& path, const std::stop_token& stop) {
    std::exception_ptr failure;
    try {
      read_games_or_run(path, catalog(), [&](FoundGame& found) { offer(found, stop); });
    } catch (...) {
      failure = std::current_exception();
    }
    const std::scoped_lock lock(mutex_);
    failure_ = failure;
    ended_ = true;
    changed_.notify_all();
  }

  void offer(FoundGame& found, const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, stop, [&] { return ready_.size() < kMostAhead; });
    if (stop.stop_requested()) throw Stopped();
    found.skip ? void(++skipped_[found.skip->reason]) : ready_.push_back(std::move(found.record));
    changed_.notify_all();
  }

  std::mutex mutex_;
  std::condition_variable_any changed_;
  std::deque<Record> ready_;
  std::map<std::string_view, int> skipped_;
  std::exception_ptr failure_;
  bool ended_ = false;
  std::jthread thread_;  // Declared last, so that it ends first.
};

const Game& game_of(const Record& record) { return catalog().game(record.game()); }

std::vector<GameState> states_of(const Record& record) {
  std::vector<GameState> states = {{game_of(record), record.start()}};
  states.reserve(record.moves_size() + 1);
  for (const Move move : moves_in(record)) states.emplace_back(states.back()).play(move);
  return states;
}

std::vector<std::string> moves_of(const Record& record) {
  const auto state = game_of(record).start(record.start());
  std::vector<std::string> names;
  for (const Move move : moves_in(record)) {
    names.push_back(state->name_of(move));
    state->play(move);
  }
  return names;
}

std::map<std::string, float> policy_at(const Record& record, int ply) {
  const int opening = static_cast<int>(record.opening_moves());
  expect_within("ply", ply, opening, opening + positions_in(record) - 1);
  const auto state = replay(game_of(record), record, ply);
  std::map<std::string, float> policy;
  for (const auto [move, weight] : policy_target(record, ply)) {
    if (state->is_legal(move)) policy[state->name_of(move)] += weight;
  }
  return policy;
}

std::map<std::string_view, Array<double>> history(const Path& run) {
  const RunFolder folder(run);
  folder.identity();
  const std::vector<HistoryRow> rows = history_table(folder);
  std::map<std::string_view, Array<double>> columns;
  for (const std::string_view name : kHistoryColumns) {
    std::vector<double> numbers;
    numbers.reserve(rows.size());
    for (const HistoryRow& row : rows) numbers.push_back(row.contains(name) ? row.at(name) : NAN);
    columns.emplace(name, array_of(std::move(numbers)));
  }
  return columns;
}

nb::bytes pickled(const Record& record) {
  const std::string bytes = record.SerializeAsString();
  return nb::bytes(bytes.data(),
                   bytes.size());  // NOLINT(modernize-return-braced-init-list): it is explicit.
}

void unpickle(Record& self, const nb::bytes& bytes) {
  Record record;
  if (!record.ParseFromArray(bytes.data(), static_cast<int>(bytes.size())))
    throw InputError("the pickled record is damaged");
  at_place("the pickled record", [&] { check_record(game_of(record), record); });
  new (&self) Record(std::move(record));
}

void bind_record(nb::module_& module) {
  nb::class_<Record>(module, "Record", "A whole game.")
      .def_prop_ro("game", [](const Record& self) { return GameHandle{&game_of(self)}; })
      .def_prop_ro(
          "start", [](const Record& self) { return self.start(); }, "Empty for the standard start.")
      .def_prop_ro("moves", moves_of)
      .def_prop_ro(
          "result", [](const Record& self) { return value_for(self.result(), Side::kFirst); },
          "1, 0 or -1 for side 0; None if it is unknown.")
      .def_prop_ro(
          "winner",
          [](const Record& self) {
            const float value = value_for(self.result(), Side::kFirst).value_or(0);
            return value == 0 ? std::nullopt : std::optional(value > 0 ? 0 : 1);
          },
          "0 or 1; None after a draw, or if it is unknown.")
      .def_prop_ro(
          "players",
          [](const Record& self) { return std::pair(self.first().name(), self.second().name()); })
      .def_prop_ro("event", [](const Record& self) { return self.event(); })
      .def_prop_ro("date", [](const Record& self) { return self.date(); })
      .def_prop_ro(
          "opening_moves", [](const Record& self) { return self.opening_moves(); },
          "How many first moves were random or from a book.")
      .def_prop_ro(
          "values",
          [](const Record& self) {
            return std::vector(self.search().values().begin(), self.search().values().end());
          },
          "The searched value before each later move, for the side to move.")
      .def("policy", policy_at, "ply"_a,
           "The search's policy before that move, or else the move itself.")
      .def("states", states_of, "The position before each move, and the last one.")
      .def("__getstate__", pickled)
      .def("__setstate__", unpickle)
      .def("__len__", [](const Record& self) { return self.moves_size(); })
      .def(
          "__str__",
          [](const Record& self) {
            return writer_for(game_of(self), catalog()).write(self, game_of(self));
          },
          "The game as SGF, as PGN or as a transcript. These have no search targets; a pickle "
          "has.");
}

}  // namespace

void bind_records(nb::module_& module) {
  bind_record(module);
  nb::class_<Reader>(module, "Reader", "An iterator over the usable games of a file.")
      .def(
          "__iter__", [](Reader& self) -> Reader& { return self; }, nb::rv_policy::reference)
      .def("__next__", &Reader::next)
      .def_prop_ro("skipped", &Reader::skipped,
                   "The counts of the games skipped so far, by reason.");
  module.def(
      "read", [](const Path& path) { return new Reader(path); }, "path"_a,
      "The games of a record file, an archive, a folder of those, or a run folder.");
  module.def("history", history, "run"_a,
             "A run's learning curves as columns, with a row for each published model.\n\n"
             "What a row lacks is NaN. pandas.DataFrame takes the result as it is.");
}

}  // namespace ludus::python
