#include "base/runtime/buffer.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <mutex>

namespace spinbound {

// The address sanitizer sees only memory that comes from operator new.
#if defined(MADV_HUGEPAGE) && defined(MREMAP_FIXED) && !defined(__SANITIZE_ADDRESS__)

namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20;

std::size_t in_huge_pages(std::size_t bytes) { return (bytes + kHugePage - 1) & ~(kHugePage - 1); }

/// Pages that were freed. Nobody waits for the lock, so a forked child that inherits it goes on.
class SparePages {
 public:
  std::atomic<int> users = 0;  ///< The PageReuse objects.

  /// Takes those at the start that have been used, and returns how many bytes that is.
  std::size_t keep(char* start, std::size_t bytes) {
    constexpr std::size_t kMostBytes = std::size_t{192} << 20;  // They count toward the peak.
    const std::unique_lock lock(mutex_, std::try_to_lock);
    if (!lock || users == 0 || count_ == runs_.size()) return 0;
    std::size_t used = 0;
    while (used < std::min(bytes, kMostBytes - total_) && is_resident(start + used))
      used += kHugePage;
    if (used > 0) runs_[count_++] = {start, used};
    total_ += used;
    return used;
  }

  /// Moves as many as it has to the start of a fresh mapping. If a move fails, the mapping is gone.
  bool move_to(char* start, std::size_t bytes) {
    const std::unique_lock lock(mutex_, std::try_to_lock);
    // Page by page, as a run may be made of several mappings.
    for (char* page = start; lock && count_ > 0 && page < start + bytes; page += kHugePage) {
      PageRun& run = runs_[count_ - 1];
      char* const from = run.start + run.bytes - kHugePage;
      if (mremap(from, kHugePage, kHugePage, MREMAP_MAYMOVE | MREMAP_FIXED, page) != page) {
        // That page may have been unmapped, and then taken by another thread, so it is left alone.
        munmap(start, page - start);
        munmap(page + kHugePage, start + bytes - page - kHugePage);
        return false;
      }
      total_ -= kHugePage;
      if ((run.bytes -= kHugePage) == 0) --count_;
    }
    return true;
  }

  void release() {
    const std::unique_lock lock(mutex_, std::try_to_lock);
    for (; lock && count_ > 0; --count_) {
      munmap(runs_[count_ - 1].start, runs_[count_ - 1].bytes);
      total_ -= runs_[count_ - 1].bytes;
    }
  }

 private:
  struct PageRun {
    char* start;
    std::size_t bytes;
  };

  static bool is_resident(char* page) {
    unsigned char state = 0;
    return mincore(page, 1, &state) == 0 && (state & 1) != 0;
  }

  std::mutex mutex_;  // Guards the rest.
  std::array<PageRun, 32> runs_{};
  std::size_t count_ = 0;  // Of the runs in use.
  std::size_t total_ = 0;  // Their bytes.
};

constinit SparePages spare_pages;

/// Whole huge pages, at the start of one.
char* map_pages(std::size_t bytes) {
  void* const mapped =
      mmap(nullptr, bytes + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();  // NOLINT(performance-no-int-to-ptr)
  const std::size_t lead = -reinterpret_cast<std::uintptr_t>(mapped) % kHugePage;
  char* const start = static_cast<char*>(mapped) + lead;
  if (lead > 0) munmap(mapped, lead);
  munmap(start + bytes, kHugePage - lead);
  madvise(start, bytes, MADV_HUGEPAGE);
  return start;
}

}  // namespace

void* allocate_bytes(std::size_t bytes) {
  if (bytes < kHugePage) return ::operator new(bytes);
  bytes = in_huge_pages(bytes);
  char* const start = map_pages(bytes);
  return spare_pages.move_to(start, bytes) ? start : map_pages(bytes);
}

void free_bytes(void* memory, std::size_t bytes) noexcept {
  if (bytes < kHugePage) return ::operator delete(memory);
  bytes = in_huge_pages(bytes);
  const std::size_t kept = spare_pages.keep(static_cast<char*>(memory), bytes);
  if (kept < bytes) munmap(static_cast<char*>(memory) + kept, bytes - kept);
}

PageReuse::PageReuse() { ++spare_pages.users; }

PageReuse::~PageReuse() {
  if (--spare_pages.users == 0) spare_pages.release();
}

#else

void* allocate_bytes(std::size_t bytes) { return ::operator new(bytes); }
void free_bytes(void* memory, std::size_t /*bytes*/) noexcept { ::operator delete(memory); }
PageReuse::PageReuse() = default;
PageReuse::~PageReuse() = default;

#endif

}  // namespace spinbound
