#include "core/panel/listing.h"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

namespace dynmaxent {
namespace {

// Calls add(from, to, span) for the dyads that a covariate lists.
template <typename Add>
void each_listed(const Tracks& tracks, const Track& track, Add add) {
  for (std::size_t from = 0; from < track.dated.size(); ++from) {
    for (const Track::Dated& own : track.dated[from])
      add(from, own.to, {own.step, own.step});
  }
  if (!track.is_listed || track.kind > Track::Kind::kSparse) return;
  const StepSpan always{1, tracks.transitions()};
  const PairTerm& term = track.part->by_step[0].pair;
  std::vector<std::vector<int>> groups(term.levels);
  if (term.shape == PairTerm::Shape::kMatch) {
    for (const int to : tracks.roster.nodes[1])
      groups[term.level[to]].push_back(to);
  }
  for (const int from : tracks.roster.nodes[0]) {
    if (term.shape == PairTerm::Shape::kMatch) {
      for (const int to : groups[term.level[from]]) add(from, to, always);
      continue;
    }
    for (auto k = term.row_start[from]; k < term.row_start[from + 1]; ++k)
      add(from, term.partner[k], always);
  }
}

// The same for all exceptions. Spans may overlap, or reach beyond the ends.
template <typename Add>
void each_exception(const Tracks& tracks, Add add) {
  const History& history = tracks.history;
  const int last = tracks.transitions();
  const bool remembers = tracks.remembers();
  const auto& gaps = tracks.panel.exposure.dyad_gaps;
  for (const int from : tracks.roster.nodes[0]) {
    if (tracks.roster.is_one_mode) add(from, from, {1, last});
    const History::Runs row = history.from(from);
    for (const History::Run* run = row.begin; run != row.end; ++run) {
      if (remembers && run != row.begin && run[-1].to == run->to) continue;
      add(from, run->to,
          {history.step(run->first) - 1,
           remembers ? last : history.step(run->last)});
    }
    for (std::size_t k = 0; !gaps.empty() && k < gaps[from].size(); ++k) {
      const DyadGap& missing = gaps[from][k];
      add(from, missing.to, {missing.gap.first - 1, missing.gap.last});
    }
  }
  for (const Track& track : tracks.all()) each_listed(tracks, track, add);
}

}  // namespace

Listing::Listing(const Tracks& tracks)
    : roster_(&tracks.roster),
      starts_(tracks.panel.nodes + 1),
      spans_{{1, tracks.transitions()}},
      rows_(roster_->pairs() * tracks.transitions()) {
  const std::size_t receivers = roster_->nodes[1].size();
  for (const int from : roster_->nodes[0]) {
    starts_[from + 1] = receivers;
    if (roster_->is_one_mode)
      starts_[from + 1] -= roster_->is_symmetric ? from + 1 : 1;
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
}

std::optional<Listing> Listing::of_exceptions(const Tracks& tracks,
                                              double most_rows) {
  for (const Track& track : tracks.all()) {
    double rows = 0;
    each_listed(tracks, track, [&rows](int, int, StepSpan span) {
      rows += span.last - span.first + 1;
    });
    if (rows > 2 * most_rows) return std::nullopt;
  }
  struct Entry {
    int to;
    StepSpan span;
  };
  std::vector<std::vector<Entry>> entries(tracks.panel.nodes);
  // An effect on one end reads an undirected network in both directions.
  const bool is_doubled =
      tracks.points.two_sided && !tracks.panel.exposure.ordered;
  each_exception(tracks, [&](int from, int to, StepSpan span) {
    if (tracks.roster.is_symmetric && from > to) std::swap(from, to);
    span = {std::max(span.first, 1), std::min(span.last, tracks.transitions())};
    if (span.first > span.last) return;
    entries[from].push_back({to, span});
    if (is_doubled) entries[to].push_back({from, span});
  });
  Listing out(tracks);
  out.spans_.clear();
  out.rows_ = 0;
  for (std::size_t from = 0; from < entries.size(); ++from) {
    std::vector<Entry> row = std::move(entries[from]);
    std::sort(row.begin(), row.end(), [](const Entry& x, const Entry& y) {
      return std::tie(x.to, x.span.first) < std::tie(y.to, y.span.first);
    });
    for (std::size_t k = 0; k < row.size(); ++k) {
      if (k == 0 || row[k - 1].to != row[k].to) {
        out.partners_.push_back(row[k].to);
        out.span_starts_.push_back(out.spans_.size());
      } else if (row[k].span.first <= out.spans_.back().last + 1) {
        int& last = out.spans_.back().last;
        last = std::max(last, row[k].span.last);
        continue;
      }
      out.spans_.push_back(row[k].span);
    }
    out.starts_[from + 1] = out.partners_.size();
    tracks.workers.check_in();
  }
  out.span_starts_.push_back(out.spans_.size());
  for (const StepSpan span : out.spans_)
    out.rows_ += span.last - span.first + 1;
  return out;
}

bool Listing::has(int from, int to) const {
  if (roster_->is_symmetric && from > to) std::swap(from, to);
  return is_complete() ||
         std::binary_search(partners_.begin() + starts_[from],
                            partners_.begin() + starts_[from + 1], to);
}

}  // namespace dynmaxent
