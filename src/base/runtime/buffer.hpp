// Arrays with an entry for each spin or arc. On a million spins, zeroing them and faulting their
// pages in would cost as much as the mathematics, so they start uninitialised, on huge pages.
#pragma once

#include <cstddef>
#include <new>
#include <utility>
#include <vector>

namespace spinbound {

void* allocate_bytes(std::size_t bytes);
void free_bytes(void* memory, std::size_t bytes) noexcept;

/// While one of these lives, the pages of large arrays that are freed go into the next ones, which
/// saves the system's clearing them.
class PageReuse {
 public:
  PageReuse();
  PageReuse(const PageReuse&) = delete;
  PageReuse& operator=(const PageReuse&) = delete;
  ~PageReuse();
};

template <class T>
struct BufferAllocator {
  using value_type = T;

  BufferAllocator() = default;
  template <class U>
  explicit BufferAllocator(const BufferAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_bytes(count * sizeof(T))); }
  void deallocate(T* memory, std::size_t count) noexcept { free_bytes(memory, count * sizeof(T)); }

  template <class U, class... Args>
  void construct(U* place, Args&&... args) {
    if constexpr (sizeof...(Args) == 0) {
      new (place) U;
    } else {
      new (place) U(std::forward<Args>(args)...);
    }
  }

  bool operator==(const BufferAllocator&) const = default;
};

/// A vector whose `resize(n)` and `Buffer(n)` leave plain numbers uninitialised.
template <class T>
using Buffer = std::vector<T, BufferAllocator<T>>;

/// Asks for an entry to be brought into the cache, if the array has it.
template <class T>
[[gnu::always_inline]] inline void prefetch(const Buffer<T>& array, std::size_t index) {
  if (index < array.size()) __builtin_prefetch(&array[index]);
}

}  // namespace spinbound
