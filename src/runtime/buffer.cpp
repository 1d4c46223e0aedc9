#include "runtime/buffer.hpp"

#include <sys/mman.h>

namespace spinbound {
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20;

// The address sanitizer sees only memory that comes from operator new.
#if defined(MADV_HUGEPAGE) && !defined(__SANITIZE_ADDRESS__)
constexpr int kAdvice = MADV_HUGEPAGE;
bool is_mapped(std::size_t bytes) { return bytes >= kHugePage; }
#else
constexpr int kAdvice = MADV_NORMAL;
bool is_mapped(std::size_t /*bytes*/) { return false; }
#endif

}  // namespace

void* allocate_bytes(std::size_t bytes) {
  if (!is_mapped(bytes)) return ::operator new(bytes);
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();  // NOLINT(performance-no-int-to-ptr)
  madvise(memory, bytes, kAdvice);
  return memory;
}

void free_bytes(void* memory, std::size_t bytes) noexcept {
  if (is_mapped(bytes)) {
    munmap(memory, bytes);
  } else {
    ::operator delete(memory);
  }
}

}  // namespace spinbound
