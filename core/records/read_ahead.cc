#include "core/records/read_ahead.h"

namespace ludus {
namespace {

constexpr std::size_t kBlockBytes = Input::kFurthestAhead / 2;
constexpr std::size_t kMostBlocks = 32;

}  // namespace

ReadAhead::ReadAhead(Input::Source source)
    : thread_([this, source = std::move(source)](const std::stop_token& stop) {
        fetch(source, stop);
      }) {}

void ReadAhead::fetch(const Input::Source& source, const std::stop_token& stop) {
  for (bool more = true; more && !stop.stop_requested();) {
    std::string block(kBlockBytes, '\0');
    try {
      block.resize(source(block));
    } catch (...) {
      failure_ = std::current_exception();
      block.clear();
    }
    more = !block.empty();
    std::unique_lock lock(mutex_);
    changed_.wait(lock, stop, [&] { return blocks_.size() < kMostBlocks; });
    blocks_.push_back(std::move(block));
    changed_.notify_all();
  }
}

std::size_t ReadAhead::read(std::span<char> into) {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return !blocks_.empty(); });
  std::string& block = blocks_.front();
  if (block.empty() && failure_) std::rethrow_exception(failure_);
  const std::size_t count = block.copy(into.data(), into.size());
  if (count > 0 && block.erase(0, count).empty()) blocks_.pop_front();
  changed_.notify_all();
  return count;
}

}  // namespace ludus
