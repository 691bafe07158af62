#include "core/counting/tie_runs.h"

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace dynmaxent::data {
namespace {

constexpr unsigned kWidestDigit = 11;
constexpr std::size_t kRunsInCache = std::size_t{1} << 13U;

unsigned bit_width(std::uint64_t value) {
  unsigned bits = 0;
  for (; value != 0; value >>= 1U) ++bits;
  return bits;
}

// Until they are merged, runs that were turned round have a negative end.
Run oriented(const Run& run, bool ordered) {
  const int turn = static_cast<int>(!ordered && run.from > run.to);
  const int gap = turn * (run.from - run.to);
  return {run.from - gap, run.to + gap, run.start, (1 - 2 * turn) * run.end};
}

// A stable radix sort, with as few passes as the range of the keys allows.
template <typename Key>
void sort_by(Run* runs, std::size_t size, std::vector<Run>& scratch, Key key) {
  std::uint64_t least = UINT64_MAX;
  std::uint64_t largest = 0;
  bool sorted = true;
  for (std::size_t i = 0; i < size; ++i) {
    const std::uint64_t value = key(runs[i]);
    sorted = sorted && value >= largest;
    least = std::min(least, value);
    largest = std::max(largest, value);
  }
  if (sorted) return;

  const unsigned bits = bit_width(largest - least);
  const unsigned widest = std::clamp(bit_width(size), 4U, kWidestDigit);
  const unsigned passes = std::max((bits + widest - 1) / widest, 1U);
  const unsigned digit = (bits + passes - 1) / passes;
  const std::uint64_t mask = (std::uint64_t{1} << digit) - 1;
  if (scratch.size() < size) scratch.resize(size);
  Run* source = runs;
  Run* target = scratch.data();
  for (unsigned shift = 0; shift < bits; shift += digit) {
    const auto slot = [&](const Run& run) {
      return ((key(run) - least) >> shift) & mask;
    };
    std::vector<std::size_t> next(mask + 2, 0);
    for (std::size_t i = 0; i < size; ++i) ++next[slot(source[i]) + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (std::size_t i = 0; i < size; ++i) {
      target[next[slot(source[i])]++] = source[i];
    }
    std::swap(source, target);
  }
  if (source != runs) std::copy_n(source, size, runs);
}

// Deals the runs into groups of neighbouring first nodes, each small enough to
// be sorted within the cache. Returns where each group ends.
std::vector<std::size_t> deal(const RunColumns& given, int steps, bool ordered,
                              unsigned node_bits, Merged& merged,
                              const Poll& poll) {
  const unsigned group_bits =
      std::min({bit_width(given.size / kRunsInCache), node_bits, kWidestDigit});
  const auto each_kept = [&](auto visit) {
    merged.outside = merged.loops = 0;
    for (std::size_t i = 0; i < given.size; ++i) {
      poll_sometimes(i, poll);
      Run run = given[i];
      run.start = std::max(run.start, 1);
      run.end = std::min(run.end, steps);
      if (run.start > run.end) {
        ++merged.outside;
      } else if (run.from == run.to && run.to != 0) {
        ++merged.loops;
      } else {
        run = oriented(run, ordered);
        visit(run,
              static_cast<std::size_t>(run.from) >> (node_bits - group_bits));
      }
    }
  };
  std::vector<std::size_t> next((std::size_t{1} << group_bits) + 1, 0);
  each_kept([&](const Run&, std::size_t group) { ++next[group + 1]; });
  std::partial_sum(next.begin(), next.end(), next.begin());
  merged.runs.resize(next.back());
  each_kept([&](const Run& run, std::size_t group) {
    merged.runs[next[group]++] = run;
  });
  return next;
}

void merge_sorted(Merged& merged, const Poll& poll) {
  std::vector<Run>& runs = merged.runs;
  std::size_t kept = 0;
  unsigned orders_seen = 0;
  for (std::size_t i = 0; i < runs.size(); ++i) {
    poll_sometimes(i, poll);
    Run run = runs[i];
    const unsigned order = 1U + static_cast<unsigned>(run.end < 0);
    run.end = std::max(run.end, -run.end);
    if (kept == 0 || !same_dyad(runs[kept - 1], run)) {
      orders_seen = order;
      runs[kept++] = run;
      continue;
    }
    if (orders_seen + order == 3U) ++merged.both_orders;
    orders_seen |= order;
    Run& last = runs[kept - 1];
    if (run.end <= last.end) {
      ++merged.repeated;
    } else if (run.start - 1 <= last.end) {
      last.end = run.end;
    } else {
      runs[kept++] = run;
    }
  }
  runs.resize(kept);
}

}  // namespace

Merged merge_runs(const RunColumns& given, int steps, bool ordered,
                  const Poll& poll) {
  unsigned node_mask = 0;
  for (std::size_t i = 0; i < given.size; ++i) {
    node_mask |= static_cast<unsigned>(given.from[i] | given.to[i]);
  }
  const unsigned node_bits = bit_width(node_mask);
  if (node_bits > 31) throw std::invalid_argument("A run has no node.");

  const auto start = [](const Run& run) {
    return static_cast<std::uint64_t>(run.start);
  };
  const auto dyad = [node_bits](const Run& run) {
    return static_cast<std::uint64_t>(run.from) << node_bits |
           static_cast<std::uint64_t>(run.to);
  };
  const auto precedes = [&dyad](const Run& x, const Run& y) {
    return dyad(x) < dyad(y) + (x.start < y.start ? 1 : 0);
  };
  Merged merged;
  std::vector<Run> scratch;
  std::size_t first = 0;
  for (const auto end : deal(given, steps, ordered, node_bits, merged, poll)) {
    Run* const group = merged.runs.data() + first;
    if (!std::is_sorted(group, group + (end - first), precedes)) {
      sort_by(group, end - first, scratch, start);
      sort_by(group, end - first, scratch, dyad);
    }
    if (end - first >= kRunsInCache / 2) poll();
    first = end;
  }
  merge_sorted(merged, poll);
  return merged;
}

}  // namespace dynmaxent::data
