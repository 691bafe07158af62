#ifndef DYNMAXENT_CORE_HISTORY_H_
#define DYNMAXENT_CORE_HISTORY_H_

#include <algorithm>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

#include "core/panel/panel.h"

namespace dynmaxent {

// The first entry of a sorted row whose partner is not below `to`. Partners are
// mostly asked for in order, so the entry at the `hint` is tried first.
template <typename Entry, typename Partner>
const Entry* seek(const Entry* begin, const Entry* end, std::ptrdiff_t hint,
                  int to, Partner partner) {
  const Entry* at = begin + std::min(hint, end - begin);
  if ((at == end || partner(*at) >= to) &&
      (at == begin || partner(at[-1]) < to))
    return at;
  return std::partition_point(
      begin, end, [&](const Entry& own) { return partner(own) < to; });
}

// A panel's ties by dyad, on a clock that passes only at observed steps. The
// earlier ties stand before its time 1.
class History {
 public:
  struct Run {
    int to, first, last;
  };
  struct Runs {
    const Run* begin;
    const Run* end;
  };

  explicit History(const Panel& panel);

  int clock(int step) const { return clock_[step]; }
  // The step at a time on the clock; 0 for one before the first.
  int step(int time) const { return time < 1 ? 0 : steps_[time]; }
  int origin() const { return origin_; }  // the time before any tie
  std::size_t duration() const { return clock_.back() - origin_; }

  // In order of the second node, and then of time.
  Runs from(int node) const {
    return {runs_.data() + starts_[node], runs_.data() + starts_[node + 1]};
  }
  // The `hint` is for seek(), and is moved on to the next dyad.
  Runs of(int from, int to, std::ptrdiff_t& hint) const {
    if (!ordered_ && from > to) std::swap(from, to);
    const Runs row = this->from(from);
    const Run* begin = seek(row.begin, row.end, hint, to,
                            [](const Run& run) { return run.to; });
    const Run* end = begin;
    while (end != row.end && end->to == to) ++end;
    hint = end - row.begin;
    return {begin, end};
  }
  Runs of(int from, int to) const {
    std::ptrdiff_t hint = 0;
    return of(from, to, hint);
  }

 private:
  bool ordered_;
  int origin_;
  std::vector<int> clock_, steps_;
  std::vector<std::size_t> starts_;
  std::vector<Run> runs_;
};

// Ties that count half as much with every half-life since.
struct Fading {
  Fading(double half_life, std::size_t duration);

  // The sum of the faded ties at each step, over the dyads observed there.
  Vector totals(const Panel& panel, const History& history) const;

  Vector decay;        // the weight of a tie so many steps ago
  Vector accumulated;  // and that of a run of so many steps that ends now
};

// Moves forward in time through one dyad's runs.
class DyadPast {
 public:
  explicit DyadPast(std::vector<const Fading*> fadings)
      : fadings_(std::move(fadings)), memory_(fadings_.size()) {}

  void aim(History::Runs runs, int origin) {
    runs_ = runs;
    next_ = runs.begin;
    ended_ = origin;
    for (double& memory : memory_) memory = 0;
  }

  void advance(int time) {
    for (; next_ != runs_.end && next_->last < time; ++next_) {
      for (std::size_t k = 0; k < memory_.size(); ++k) {
        memory_[k] = memory_[k] * fadings_[k]->decay[next_->last - ended_] +
                     fadings_[k]->accumulated[next_->last - next_->first + 1];
      }
      ended_ = next_->last;
    }
    tied_ = next_ != runs_.end && next_->first <= time;
  }

  bool is_tied() const { return tied_; }
  // The first and the last time of the present state.
  int since() const { return tied_ ? next_->first : ended_ + 1; }
  int until() const {
    if (next_ == runs_.end) return kNever;
    return tied_ ? next_->last : next_->first - 1;
  }
  int first_tie() const {
    return runs_.begin == runs_.end ? kNever : runs_.begin->first;
  }
  // When the last finished run ended, and the faded ties then.
  int ended() const { return ended_; }
  double memory(std::size_t fading) const { return memory_[fading]; }

 private:
  static constexpr int kNever = std::numeric_limits<int>::max() / 2;

  std::vector<const Fading*> fadings_;
  Vector memory_;
  History::Runs runs_{};
  const History::Run* next_ = nullptr;
  int ended_ = 0;
  bool tied_ = false;
};

}  // namespace dynmaxent

#endif  // DYNMAXENT_CORE_HISTORY_H_
