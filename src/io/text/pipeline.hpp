// Reads a large line-based file on all threads. Reading, parsing and merging overlap: while one
// batch of blocks is parsed in parallel, the batch before it is merged and the one after is read.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "base/runtime/parallel.hpp"
#include "io/text/text_source.hpp"

namespace spinbound {

/// For each block of the file, calls `parse(block, parsed)` on any thread, and later
/// `merge(block, parsed)` in the order of the file. A `Parsed` is reused for many blocks.
template <class Parsed, class Parse, class Merge>
void parse_blocks(TextSource& source, int threads, const Parse& parse, const Merge& merge) {
  struct alignas(128) Slot {
    TextBlock block;
    Parsed parsed;
  };
  struct Batch {
    std::vector<Slot> slots;
    std::size_t used = 0;
  };
  const std::size_t batch_size = std::clamp(4 * threads, 4, 64);
  Batch to_read;
  Batch to_parse;
  Batch to_merge;

  const auto fill = [&](Batch& batch) {
    batch.slots.resize(batch_size);
    batch.used = 0;
    while (batch.used < batch_size && source.read(batch.slots[batch.used].block)) ++batch.used;
  };
  fill(to_parse);
  if (to_parse.used < 4) threads = 1;  // Starting threads would take longer.

  while (to_parse.used + to_merge.used > 0) {
    run_tasks(threads, 2 + to_parse.used, [&](std::size_t task, int /*worker*/) {
      if (task == 0) {
        for (const Slot& slot : std::span(to_merge.slots).first(to_merge.used)) {
          merge(slot.block, slot.parsed);
        }
      } else if (task == 1) {
        fill(to_read);
      } else {
        Slot& slot = to_parse.slots[task - 2];
        parse(slot.block, slot.parsed);
      }
    });
    std::swap(to_merge, to_parse);
    std::swap(to_parse, to_read);
  }
}

}  // namespace spinbound
