#pragma once

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <new>
#include <type_traits>

#include "core/util/assert.h"

namespace ludus {

// Room for elements that its owner counts and initialises. Unlike a vector it has no size to
// update, so several threads can fill different parts of the room that is there.
template <typename Element>
class GrowingArray {
  static_assert(std::is_trivially_copyable_v<Element>);

 public:
  std::size_t capacity() const { return elements_ ? capacity_ : 0; }
  Element* data() const { return elements_.get(); }
  Element& operator[](std::size_t index) const {
    LUDUS_ASSERT(index < capacity());
    return elements_.get()[index];
  }

  // The elements may move.
  void reserve(std::size_t count) {
    if (count <= capacity()) return;
    count = std::max({count, 2 * capacity(), std::size_t{32}});
    void* moved = std::realloc(static_cast<void*>(elements_.get()), count * sizeof(Element));
    if (!moved) throw std::bad_alloc();
    std::ignore = elements_.release();
    elements_.reset(static_cast<Element*>(moved));
    capacity_ = count;
  }

 private:
  struct Free {
    void operator()(Element* elements) const { std::free(elements); }
  };

  std::unique_ptr<Element, Free> elements_;
  std::size_t capacity_ = 0;
};

}  // namespace ludus
