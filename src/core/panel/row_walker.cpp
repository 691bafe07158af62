#include "core/panel/row_walker.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace dynmaxent {
namespace {

using Kind = Track::Kind;

// After the four states of a pair come the tables of transitions that only the
// bulk counted: those not observed, and those of a node with itself.
constexpr std::size_t kUnseen = 4;
constexpr std::size_t kSelf = 5;

void take_sizes(double* values, std::size_t count) {
  for (std::size_t row = 0; row < count; row += kLanes) {
    double* lanes = values + row;
    for (std::size_t k = 0; k < kLanes; ++k) lanes[k] = std::abs(lanes[k]);
  }
}

// Adds the bit for both ties.
unsigned with_both(unsigned ties) { return ties == 3 ? 7 : ties; }

}  // namespace

// The values of each track, for each direction of the pairs. A product without
// parts has room after those.
struct RowWalker::Table {
  Table(const Tracks& tracks, std::size_t ties)
      : width(tracks.all().size() + tracks.panel.products.size()),
        storage(std::max<std::size_t>(ties * width, 1) * kTableRoom),
        levels(std::max<std::size_t>(ties * width, 1) * kTableRoom) {
    rows.tracks = &tracks;
    rows.events = tracks.events();
  }

  double* values(std::size_t tie, std::size_t track) {
    return storage.at((tie * width + track) * kTableRoom);
  }
  int* columns(std::size_t tie, std::size_t track) {
    return levels.data() + (tie * width + track) * kTableRoom;
  }

  std::size_t width;
  Aligned storage;
  std::vector<int> levels;
  Rows rows;
  // Each product's column in each direction, with its number.
  std::vector<std::pair<std::size_t, Rows::Column>> products;
};

RowWalker::RowWalker(const Tracks& tracks, const Costs& costs,
                     Settings settings, Visit visit)
    : tracks_(tracks),
      costs_(costs),
      settings_(settings),
      visit_(std::move(visit)),
      directions_(tracks.panel.is_joint ? 2 : 1, DyadReader(tracks)),
      common_(tracks.panel.exposure.common_stretches()),
      scratch_((kChances + 3) * kTableRoom) {
  present_ = seen_ = common_;
}

RowWalker::~RowWalker() = default;

void RowWalker::expect(int node) const {
  const std::size_t point = tracks_.roster.point_of[1][node];
  for (const Vector& costs : costs_.point) __builtin_prefetch(&costs[point]);
  directions_[0].expect(node);
}

// Two directions that depend on each other count only where both are observed.
void RowWalker::find_stretches(int from, int to) {
  const Exposure& exposure = tracks_.panel.exposure;
  tracks_.roster.exposure.stretches(from, to, present_);
  seen_ = present_;
  if (exposure.dyad_gaps.empty()) return;
  exposure.stretches(from, to, seen_);
  if (!tracks_.panel.is_joint) return;
  exposure.stretches(to, from, back_);
  forth_.swap(seen_);
  seen_.clear();
  for (const Stretch one : forth_) {
    for (const Stretch other : back_) {
      const int begin = std::max(one.first, other.first);
      const int end =
          std::min(one.first + one.length, other.first + other.length);
      if (end > begin) seen_.push_back({begin, end - begin});
    }
  }
}

void RowWalker::add(std::size_t number, int from, int to, Listing::Spans spans,
                    StepSpan window) {
  directions_[0].aim(from, to);
  if (directions_.size() > 1) directions_[1].aim(to, from);
  if (tracks_.panel.exposure.uneven()) find_stretches(from, to);
  auto seen = from == to ? seen_.cend() : seen_.cbegin();
  auto present = present_.cbegin();
  for (const StepSpan* span = spans.begin; span != spans.end; ++span) {
    const int last = std::min(span->last, window.last);
    for (int step = std::max(span->first, window.first); step <= last;) {
      const auto has_ended = [step](const Stretch& own) {
        return own.first + own.length <= step;
      };
      present = std::find_if_not(present, present_.cend(), has_ended);
      seen = std::find_if_not(seen, seen_.cend(), has_ended);
      if (present == present_.cend()) return;
      if (present->first > step) {
        step = present->first;
        continue;
      }
      StepSpan steps{step,
                     std::min(last, present->first + present->length - 1)};
      if (seen != seen_.cend() && seen->first <= step) {
        steps.last = std::min(steps.last, seen->first + seen->length - 1);
        step = add_segment(number, steps, 0);
        continue;
      }
      if (seen != seen_.cend())
        steps.last = std::min(steps.last, seen->first - 1);
      step = settings_.corrects_bulk
                 ? add_segment(number, steps, from == to ? kSelf : kUnseen)
                 : steps.last + 1;
    }
  }
}

// Adds as many of the steps as share a state and fit a table, and returns the
// next. `unseen` is zero, or the table that they belong in.
int RowWalker::add_segment(std::size_t number, StepSpan steps,
                           std::size_t unseen) {
  const int time = tracks_.history.clock(steps.first);
  int count = steps.last - steps.first + 1;
  unsigned state = 0;
  for (std::size_t tie = 0; tie < directions_.size(); ++tie) {
    DyadPast& past = directions_[tie].past();
    past.advance(time);
    count = std::min(count, past.until() - time + 1);
    if (past.is_tied()) state |= 1U << tie;
  }
  const std::size_t kind = unseen > 0 ? unseen : state;
  if (!tables_[kind])
    tables_[kind] = std::make_unique<Table>(tracks_, directions_.size());
  Table& table = *tables_[kind];
  Rows& rows = table.rows;
  count = std::min(count, static_cast<int>(kTableRows - rows.count));
  for (std::size_t tie = 0; tie < directions_.size(); ++tie) {
    directions_[tie].read(steps.first, count,
                          {table.values(tie, 0) + rows.count,
                           table.columns(tie, 0) + rows.count});
    if (directions_[tie].past().until() < time + count) state ^= 1U << tie;
  }
  rows.segments.emplace_back() = {number,
                                  directions_[0].from(),
                                  directions_[0].to(),
                                  steps.first,
                                  rows.count,
                                  static_cast<std::size_t>(count),
                                  with_both(state)};
  rows.count += count;
  if (rows.count == kTableRows) hand_over(table, kind);
  return steps.first + count;
}

// A product takes the place of its first part. The value for a mutual pair is
// the mean of those of its two directions.
void RowWalker::hand_over(Table& table, std::size_t kind) {
  const TableKernel& kernel = tracks_.kernel;
  const std::size_t count = table.rows.count;
  const std::vector<Product>& products = tracks_.panel.products;
  table.products.clear();
  for (std::size_t k = 0; k < table.levels.size(); k += kTableRoom)
    std::fill_n(table.storage.at(k + count), kLanes, 0);
  for (std::size_t tie = 0; tie < directions_.size(); ++tie) {
    for (std::size_t p = 0; p < products.size(); ++p) {
      const std::size_t first = tracks_.first_track(p);
      const bool is_bare = products[p].parts.empty();
      double* values =
          table.values(tie, is_bare ? tracks_.all().size() + p : first);
      int* columns = nullptr;
      int stride = 1;
      for (std::size_t k = first; k < tracks_.first_track(p + 1); ++k) {
        const Track& track = tracks_.all()[k];
        if (track.kind == Kind::kInertia)
          kernel.logs(table.values(tie, k), count);
        if (track.kind == Kind::kDistance)
          take_sizes(table.values(tie, k), count);
        if (k > first)
          kernel.multiply(values, table.values(tie, k), count, false, values);
        if (track.part->columns == 1) continue;
        const int* own = table.columns(tie, k);
        if (columns == nullptr) columns = table.columns(tie, k);
        for (std::size_t row = 0; columns != own && row < count; ++row)
          columns[row] += stride * own[row];
        stride *= track.part->columns;
      }
      if (products[p].mutual) {
        const Fill half{0.5,   is_bare ? ones() : values, 0, ones(), ones(),
                        values};
        kernel.fill(&half, 1, count);
      }
      table.products.push_back(
          {p,
           {products[p].mutual ? 2 : tie,
            static_cast<std::size_t>(std::max(products[p].first_feature, 0)),
            values, columns}});
    }
  }
  if (kind < kUnseen) {
    unsigned state = kind;
    if (settings_.before) state = (state & 2U) | (*settings_.before ? 1U : 0U);
    visit(table, with_both(state), 1);
  }
  // The bulk meets a pair from both ends, but a node meets itself only once.
  if (settings_.corrects_bulk)
    visit(table, 0, kind == kSelf && tracks_.roster.is_symmetric ? -0.5 : -1);
  for (std::size_t tie = 0; tie < directions_.size(); ++tie) {
    for (const std::size_t k : directions_[tie].sparse())
      std::fill_n(table.values(tie, k), count + kLanes, 0);
  }
  table.rows.count = 0;
  table.rows.segments.clear();
}

void RowWalker::visit(Table& table, unsigned state, double weight) {
  Rows& rows = table.rows;
  rows.state = state;
  rows.weight = weight;
  rows.columns.clear();
  std::vector<std::pair<double, const Rows::Column*>> offsets;
  for (const auto& [p, column] : table.products) {
    const Product& product = tracks_.panel.products[p];
    if (weight < 0 && tracks_.is_listed(p)) continue;
    if (!product.is_offset()) {
      rows.columns.push_back(column);
      continue;
    }
    offsets.emplace_back(
        rows.before(column.event) == 1 ? product.offset.g : product.offset.a,
        &column);
  }
  Weighing weighing{rows.events, settings_.logs, {}, {}};
  for (std::size_t k = 0; k < kChances; ++k)
    weighing.chance[k] = scratch_.at(k * kTableRoom);
  for (std::size_t event = 0; event < rows.events; ++event) {
    double* cost = scratch_.at((kChances + event) * kTableRoom);
    rows.add_up(costs_, event, cost);
    for (const auto& [factor, column] : offsets) {
      if (column->event != event) continue;
      tracks_.kernel.combine({&column->values, 1}, &factor, rows.count,
                             {&cost, 1});
    }
    std::fill(cost + rows.count, cost + padded_rows(rows.count), kImpossible);
    weighing.cost[event] = cost;
  }
  tracks_.kernel.weigh(weighing, padded_rows(rows.count));
  rows.chance = weighing.chance;
  // An offset has no statistic, so its share of the likelihood is kept here.
  for (std::size_t k = 0; settings_.logs && k < offsets.size(); ++k) {
    const auto& [factor, column] = offsets[k];
    for (const Rows::Segment& segment : rows.segments) {
      for (std::size_t t = 0; t < segment.count; ++t) {
        if (!rows.after(segment, t, column->event)) continue;
        rows.chance[kLogPartition][segment.row + t] +=
            factor * column->values[segment.row + t];
      }
    }
  }
  visit_(rows);
}

void RowWalker::finish() {
  for (std::size_t kind = 0; kind < tables_.size(); ++kind) {
    if (tables_[kind] && tables_[kind]->rows.count > 0)
      hand_over(*tables_[kind], kind);
  }
}

}  // namespace dynmaxent
