#include "core/panel/pair_totals.h"

#include <algorithm>
#include <utility>

namespace dynmaxent {
namespace {

// So many pairs fill tables together, which is quicker than a table for each.
constexpr std::size_t kBatch = 128;

void add_to(double* out, const double* values, std::size_t count) {
  for (std::size_t k = 0; k < count; ++k) out[k] += values[k];
}

}  // namespace

Directions::Directions(const Tracks& tracks, const Vector& by_column)
    : count_(by_column.size() / (2 * tracks.points.slots())),
      values_(by_column.size()) {
  const std::size_t slots = tracks.points.slots();
  const std::size_t points = tracks.points.size();
  for (std::size_t at = 0; at < 2 * slots; ++at) {
    const std::size_t slot = at % slots;
    const double unit =
        slot < points ? 1 : 1 / tracks.panel.scale[slot - points];
    for (std::size_t k = 0; k < count_; ++k) {
      values_[(2 * slot + at / slots) * count_ + k] =
          unit * by_column[at + 2 * slots * k];
    }
  }
}

PairTotaller::PairTotaller(const Tracks& tracks, const Costs& costs,
                           const Directions& directions, Visit visit)
    : tracks_(tracks),
      directions_(directions),
      visit_(std::move(visit)),
      walker_(tracks, costs, {}, [this](const Rows& rows) { add_rows(rows); }),
      layout_{tracks.roster.roles, directions.count()},
      sums_(kBatch * layout_.width()),
      storage_((2 * tracks.events() + 1) * (directions.count() + 1) *
               kTableRoom) {
  double* next = storage_.at(0);
  const auto column = [&next] {
    return std::exchange(next, next + kTableRoom);
  };
  for (std::size_t event = 0; event < tracks.events(); ++event) {
    residual_[event] = column();
    for (std::size_t k = 0; k < directions.count(); ++k) {
      design_[event].push_back(column());
      weighted_[event].push_back(column());
    }
  }
  for (std::size_t k = 0; k <= directions.count(); ++k)
    totals_.push_back(column());
}

void PairTotaller::add(int from, int to, double weight) {
  const std::size_t number = waiting_.size();
  waiting_.push_back({layout_.roles, layout_.directions, from, to, weight,
                      &sums_[number * layout_.width()]});
  walk(number, waiting_.back());
  if (waiting_.size() == kBatch) finish();
}

// Directions that do not depend on each other are walked one by one, and the
// last bit of their number tells them apart.
void PairTotaller::walk(std::size_t number, const PairTotals& pair) {
  const StepSpan all{1, tracks_.transitions()};
  walker_.add(2 * number, pair.from, pair.to, {&all, &all + 1}, all);
  if (layout_.roles == 2 && !tracks_.panel.is_joint)
    walker_.add(2 * number + 1, pair.to, pair.from, {&all, &all + 1}, all);
}

void PairTotaller::finish() {
  walker_.finish();
  for (const PairTotals& pair : waiting_) visit_(pair);
  std::fill_n(sums_.begin(), waiting_.size() * layout_.width(), 0);
  waiting_.clear();
}

const Vector& PairTotaller::information(const PairTotals& pair) {
  information_.assign(layout_.directions * layout_.directions, 0);
  wants_information_ = true;
  walk(0, pair);
  walker_.finish();
  wants_information_ = false;
  return information_;
}

void PairTotaller::add_rows(const Rows& rows) {
  const bool has_designs = layout_.directions > 0;
  for (std::size_t event = 0; has_designs && event < rows.events; ++event)
    project(rows, event);
  for (std::size_t event = 0; event < rows.events; ++event) weigh(rows, event);
  if (wants_information_) return add_information(rows);
  for (std::size_t event = 0; event < rows.events; ++event) {
    find_residuals(rows, event);
    for (std::size_t k = 0; k < layout_.directions; ++k) {
      tracks_.kernel.multiply(design_[event][k], weighted_[event][k],
                              rows.count, event + k > 0, totals_[0]);
      tracks_.kernel.multiply(design_[event][k], residual_[event], rows.count,
                              event > 0, totals_[1 + k]);
    }
  }
  add_segments(rows);
}

void PairTotaller::project(const Rows& rows, std::size_t event) {
  const std::size_t state = rows.before(event);
  const std::size_t points = tracks_.points.size();
  const std::vector<double*>& design = design_[event];
  for (const Rows::Segment& segment : rows.segments) {
    const PointPair dyad = rows.dyad(segment, event);
    const double* first = directions_.row(dyad.first, state);
    const double* second = directions_.row(dyad.second, state);
    for (std::size_t k = 0; k < design.size(); ++k)
      segment.fill(design[k], event < 2 ? first[k] + second[k] : 0);
  }
  columns_.clear();
  rows_of_columns_.clear();
  for (const Rows::Column& column : rows.columns) {
    if (column.event != event) continue;
    if (column.columns == nullptr) {
      columns_.push_back(column.values);
      rows_of_columns_.push_back(
          directions_.row(points + column.feature, state));
      continue;
    }
    for (std::size_t row = 0; row < rows.count; ++row) {
      const double* own =
          directions_.row(points + column.feature_at(row), state);
      for (std::size_t k = 0; column.values[row] != 0 && k < design.size(); ++k)
        design[k][row] += column.values[row] * own[k];
    }
  }
  const std::size_t plain = columns_.size();
  Vector& factors = factors_[2 * event + state];
  for (std::size_t k = factors.size(); k < design.size() * plain; ++k)
    factors.push_back(rows_of_columns_[k % plain][k / plain]);
  tracks_.kernel.combine({columns_.data(), plain}, factors.data(), rows.count,
                         {design.data(), design.size()});
}

void PairTotaller::weigh(const Rows& rows, std::size_t event) {
  for (std::size_t other = 0; other < rows.events; ++other) {
    for (std::size_t k = 0; k < layout_.directions; ++k) {
      tracks_.kernel.multiply(rows.chance[covariance_of(event, other)],
                              design_[other][k], rows.count, other > 0,
                              weighted_[event][k]);
    }
  }
}

// An event stays as it was until a segment's last transition.
void PairTotaller::find_residuals(const Rows& rows, std::size_t event) {
  const double* absent = rows.chance[kAbsent + event];
  const double* mean = rows.chance[kMean + event];
  const double stays = rows.before(event);
  const Fill unchanged{stays, absent, stays - 1,
                       mean,  ones(), residual_[event]};
  tracks_.kernel.fill(&unchanged, 1, rows.count);
  for (const Rows::Segment& segment : rows.segments) {
    const std::size_t last = segment.row + segment.count - 1;
    residual_[event][last] = rows.after(segment, segment.count - 1, event)
                                 ? absent[last]
                                 : -mean[last];
  }
}

void PairTotaller::add_segments(const Rows& rows) {
  const std::size_t count = layout_.directions;
  const std::size_t shared = count > 0 ? count + 1 : 0;
  columns_.assign(totals_.data(), totals_.data() + shared);
  for (std::size_t tie = 0; tie < rows.ties(); ++tie) {
    columns_.insert(columns_.end(),
                    {residual_[tie], rows.chance[covariance_of(tie, tie)]});
    columns_.insert(columns_.end(), weighted_[tie].begin(),
                    weighted_[tie].end());
  }
  if (rows.ties() == 2) columns_.push_back(rows.chance[covariance_of(0, 1)]);
  found_.resize(columns_.size());
  const double share = 1 / tracks_.panel.exposure.transitions;
  for (const Rows::Segment& segment : rows.segments) {
    tracks_.kernel.sums({columns_.data(), columns_.size()}, segment.row,
                        segment.count, share, found_.data());
    double* own = &sums_[segment.number / 2 * layout_.width()];
    add_to(own, found_.data(), shared);
    for (std::size_t tie = 0; tie < rows.ties(); ++tie) {
      const std::size_t way =
          layout_.roles * rows.before(tie) + tie + segment.number % 2;
      add_to(own + layout_.first_of(way), &found_[shared + tie * (count + 2)],
             count + 2);
    }
    if (rows.ties() == 2)
      own[layout_.across(rows.before(0), rows.before(1))] += found_.back();
  }
}

void PairTotaller::add_information(const Rows& rows) {
  const std::size_t count = layout_.directions;
  found_.resize(count * count);
  for (std::size_t event = 0; event < rows.events; ++event) {
    tracks_.kernel.dots({design_[event].data(), count},
                        {weighted_[event].data(), count}, rows.count,
                        found_.data());
    add_scaled(information_, 1 / tracks_.panel.exposure.transitions, found_);
  }
}

}  // namespace dynmaxent
