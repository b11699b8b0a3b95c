#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <cstring>
#include <new>

namespace ludus {

// Zeroed memory for a table that is read at random. It costs nothing until it is touched, and asks
// for huge pages, without which most reads would miss the address cache.
template <typename Element>
class HugeArray {
 public:
  explicit HugeArray(std::size_t size)
      : size_(size),
        memory_(
            mmap(nullptr, bytes(), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)) {
    if (memory_ == MAP_FAILED) throw std::bad_alloc();
    madvise(memory_, bytes(), MADV_HUGEPAGE);
  }
  HugeArray(const HugeArray&) = delete;
  ~HugeArray() { munmap(memory_, bytes()); }

  std::size_t size() const { return size_; }
  void clear() { std::memset(memory_, 0, bytes()); }
  Element& operator[](std::size_t index) const { return static_cast<Element*>(memory_)[index]; }

 private:
  std::size_t bytes() const { return size_ * sizeof(Element); }

  std::size_t size_;
  void* memory_;
};

}  // namespace ludus
