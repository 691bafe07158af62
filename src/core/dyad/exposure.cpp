#include "core/dyad/exposure.h"

#include <algorithm>
#include <utility>

namespace dynmaxent {
namespace {

// The first of some sorted, disjoint spans that ends at `step` or later.
auto first_reaching(const std::vector<StepSpan>& spans, int step) {
  return std::partition_point(spans.begin(), spans.end(),
                              [step](StepSpan x) { return x.last < step; });
}

}  // namespace

void Exposure::stretches(int from, int to, std::vector<Stretch>& out,
                         int fewest) const {
  // `out` begins with the dyad's own gaps, which are dropped at the end.
  out.clear();
  const auto add = [&out](StepSpan gap) {
    out.push_back({gap.first, gap.last - gap.first + 1});
  };
  if (uneven()) {
    if (!ordered && from > to) std::swap(from, to);
    for (StepSpan gap : node_gaps[from]) add(gap);
    for (StepSpan gap : node_gaps[to]) add(gap);
    if (!dyad_gaps.empty()) {
      const std::vector<DyadGap>& own = dyad_gaps[from];
      auto entry = std::partition_point(
          own.begin(), own.end(), [to](const DyadGap& x) { return x.to < to; });
      for (; entry != own.end() && entry->to == to; ++entry) add(entry->gap);
    }
    std::sort(out.begin(), out.end(),
              [](Stretch x, Stretch y) { return x.first < y.first; });
  }
  out.push_back({steps + 1, 0});
  const auto gaps = static_cast<std::ptrdiff_t>(out.size());
  int seen_from = 1;
  const auto close = [&](int gap_first, int gap_end) {
    const int length = gap_first - 1 - seen_from;
    if (length >= fewest) out.push_back({seen_from, length});
    seen_from = std::max(seen_from, gap_end);
  };
  for (std::ptrdiff_t k = 0; k < gaps; ++k) {
    const Stretch gap = out[k];
    for (auto common = first_reaching(step_gaps, seen_from);
         common != step_gaps.end() && common->first < gap.first; ++common) {
      close(common->first, common->last + 1);
    }
    close(gap.first, gap.first + gap.length);
  }
  out.erase(out.begin(), out.begin() + gaps);
}

std::vector<Stretch> Exposure::common_stretches() const {
  std::vector<Stretch> out;
  Exposure{steps, transitions, ordered, step_gaps, {}, {}}.stretches(0, 0, out);
  return out;
}

double Exposure::share(int from, int to, std::vector<Stretch>& scratch) const {
  stretches(from, to, scratch);
  double count = 0;
  for (const Stretch& stretch : scratch) count += stretch.length;
  return count / transitions;
}

void Exposure::add_node_gap(int node, StepSpan gap) {
  std::vector<StepSpan>& own = node_gaps.at(node);
  if (!own.empty()) {
    const auto between = first_reaching(step_gaps, own.back().last + 1);
    if (between != step_gaps.end() && between->first == own.back().last + 1 &&
        between->last + 1 == gap.first) {
      own.back().last = gap.last;
      return;
    }
  }
  own.push_back(gap);
}

Exposure Exposure::without_dyad_gaps() const {
  Exposure rest{steps, transitions, ordered, step_gaps, {}, {}};
  if (std::any_of(node_gaps.begin(), node_gaps.end(),
                  [](const auto& gaps) { return !gaps.empty(); })) {
    rest.node_gaps = node_gaps;
  }
  return rest;
}

}  // namespace dynmaxent
