#include "core/panel/totals.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace dynmaxent {
namespace {

// Runs a sweep whose visits add to a vector of some `size`.
template <typename OnRows, typename OnBlock>
Vector summed(const PanelSweep& sweep, std::size_t size, bool logs,
              OnRows on_rows, OnBlock on_block) {
  std::vector<Vector> pieces(sweep.pieces(size), Vector(size));
  sweep.run(
      pieces.size(), logs,
      [&](std::size_t k, const Rows& rows) { on_rows(rows, pieces[k]); },
      [&](std::size_t k, const BulkBlock& block, PartnerSums& sums) {
        on_block(block, sums, pieces[k]);
      });
  for (std::size_t k = 1; k < pieces.size(); ++k)
    add_scaled(pieces[0], 1, pieces[k]);
  return pieces[0];
}

const double* partner_totals(const BulkBlock& block, std::size_t side,
                             std::size_t chance, PartnerSums& sums) {
  sums.begin(block, side, 1, 1);
  std::fill_n(sums.source(0), block.far(side).nodes.size(), 1);
  sums.add({{chance, 0, 0}});
  return sums.output(0);
}

// The four counts of each parameter, and then how much of the sizes the bulk
// gave.
class Counter {
 public:
  explicit Counter(const Tracks& tracks)
      : tracks_(tracks), rows_(2 * tracks.points.slots()) {}

  std::size_t size() const { return 5 * rows_; }

  void add(const Rows& rows, Vector& out) const {
    for (std::size_t tie = 0; tie < rows.ties(); ++tie) {
      for (const Rows::Segment& segment : rows.segments) {
        const double count = rows.weight * segment.count;
        const double happened =
            (segment.count - 1.0) * rows.after(segment, 0, tie) +
            rows.after(segment, segment.count - 1, tie);
        const PointPair dyad = rows.dyad(segment, tie);
        for (const std::size_t point : {dyad.first, dyad.second}) {
          add_at(out, rows.before(tie) * rows_ / 2 + point,
                 {happened, count, count, count});
        }
      }
    }
    for (const Rows::Column& column : rows.columns) add(rows, column, out);
  }

  void add(const BulkBlock& block, Vector& out) const {
    std::array<std::vector<Sums>, 2> strands;
    Vector values;
    for (std::size_t side = 0; side < block.sides(); ++side) {
      const BlockSide& own = block.near(side);
      values.resize(own.nodes.size());
      for (const Strand& strand : own.strands) {
        strand.write(own.nodes, values.data());
        strands[side].push_back(sums_of(values.data(), values.size()));
      }
    }
    for (std::size_t side = 0; side < block.sides(); ++side) {
      const BlockSide& near = block.near(side);
      const BlockSide& far = block.far(side);
      const double partners = far.nodes.size();
      for (std::size_t tie = 0; tie < block.ties(); ++tie) {
        const auto& point_of = tracks_.roster.point_of[block.role(side, tie)];
        for (const int node : near.nodes)
          add_at(out, point_of[node], {0, partners, partners, partners});
      }
      for (std::size_t k = 0; k < near.strands.size(); ++k) {
        const Strand& strand = near.strands[k];
        Sums own = strands[side][k];
        const double total = own[1];
        for (double& sum : own) sum *= partners;
        for (std::size_t l = 0; l < far.strands.size(); ++l) {
          if (far.strands[l].column == strand.column &&
              far.strands[l].event == block.mirrored(strand.event))
            own[3] += total * strands[block.is_within ? 0 : 1 - side][l][1];
        }
        const std::size_t at =
            tracks_.points.size() + block.features[strand.column];
        add_at(out, at, own);
        out[4 * rows_ + at] += own[2];
      }
    }
  }

  Vector finished(Vector out) const {
    for (std::size_t at = 0; at < rows_; ++at) {
      const std::size_t slot = at % (rows_ / 2);
      if (slot < tracks_.points.size()) continue;
      const bool is_empty =
          out[2 * rows_ + at] <= kCancelled * out[4 * rows_ + at];
      const double unit =
          is_empty ? 0 : 1 / tracks_.panel.scale[slot - tracks_.points.size()];
      for (std::size_t k = 0; k < 4; ++k)
        out[k * rows_ + at] *= k < 3 ? unit : unit * unit;
    }
    out.resize(4 * rows_);
    return out;
  }

 private:
  using Sums = std::array<double, 4>;

  static Sums sums_of(const double* values, std::size_t count) {
    Sums sums{};
    for (std::size_t k = 0; k < count; ++k) {
      sums[1] += values[k];
      sums[2] += std::abs(values[k]);
      sums[3] += values[k] * values[k];
    }
    return sums;
  }

  void add_at(Vector& out, std::size_t at, const Sums& sums,
              double weight = 1) const {
    for (std::size_t k = 0; k < 4; ++k) out[k * rows_ + at] += weight * sums[k];
  }

  void add(const Rows& rows, const Rows::Column& column, Vector& out) const {
    const std::size_t first =
        rows.before(column.event) * rows_ / 2 + tracks_.points.size();
    const std::size_t stride = column.columns == nullptr ? rows.count : 1;
    for (std::size_t row = 0; row < rows.count; row += stride) {
      add_at(out, first + column.feature_at(row),
             sums_of(column.values + row, stride), rows.weight);
    }
    if (rows.weight < 0) return;
    for (const Rows::Segment& segment : rows.segments) {
      for (auto k = rows.before(column.event) == 1 ? 0 : segment.count - 1;
           k < segment.count; ++k) {
        if (!rows.after(segment, k, column.event)) continue;
        out[first + column.feature_at(segment.row + k)] +=
            column.values[segment.row + k];
      }
    }
  }

  const Tracks& tracks_;
  std::size_t rows_;
};

}  // namespace

double block_total(const BulkBlock& block, std::size_t chance,
                   PartnerSums& sums) {
  double total = 0;
  for (std::size_t side = 0; side < block.sides(); ++side) {
    const double* own = partner_totals(block, side, chance, sums);
    total = std::accumulate(own, own + block.near(side).nodes.size(), total);
  }
  return total;
}

Vector log_partitions(const PanelSweep& sweep) {
  const Tracks& tracks = sweep.tracks();
  return summed(
      sweep, tracks.points.slots(), true,
      [&](const Rows& rows, Vector& out) {
        const double* column = rows.chance[kLogPartition];
        for (const Rows::Segment& segment : rows.segments) {
          double sum = 0;
          tracks.kernel.sums({&column, 1}, segment.row, segment.count, 1, &sum);
          out[rows.dyad(segment, 0).first] += rows.weight * sum;
          out[rows.dyad(segment, 0).second] += rows.weight * sum;
        }
      },
      [&](const BulkBlock& block, PartnerSums& sums, Vector& out) {
        for (std::size_t side = 0; side < block.sides(); ++side) {
          const double* own = partner_totals(block, side, kLogPartition, sums);
          for (const int node : block.near(side).nodes)
            out[tracks.roster.point_of[block.role(side, 0)][node]] += *own++;
        }
      });
}

Vector parameter_counts(const PanelSweep& sweep) {
  const Counter counter(sweep.tracks());
  return counter.finished(summed(
      sweep, counter.size(), false,
      [&](const Rows& rows, Vector& out) { counter.add(rows, out); },
      [&](const BulkBlock& block, PartnerSums& /*sums*/, Vector& out) {
        counter.add(block, out);
      }));
}

Vector step_counts(const PanelSweep& sweep) {
  const std::size_t steps = sweep.tracks().transitions();
  Vector counts = summed(
      sweep, 8 * steps, false,
      [steps](const Rows& rows, Vector& out) {
        for (std::size_t tie = 0; tie < rows.ties(); ++tie) {
          for (const Rows::Segment& segment : rows.segments) {
            double* own = &out[4 * steps * rows.before(tie) + segment.step - 1];
            for (std::size_t k = 0; k < segment.count; ++k, ++own) {
              const std::size_t row = segment.row + k;
              own[0] += rows.weight;
              own[steps] += rows.after(segment, k, tie) ? 1 : 0;
              own[2 * steps] += rows.weight * rows.chance[kMean + tie][row];
              own[3 * steps] +=
                  rows.weight * rows.chance[covariance_of(tie, tie)][row];
            }
          }
        }
      },
      [steps](const BulkBlock& block, PartnerSums& sums, Vector& out) {
        double* own = &out[block.step - 1];
        const double times = times_counted(block);
        own[0] += block.ordered_pairs() / times;
        own[2 * steps] += block_total(block, kMean, sums) / times;
        own[3 * steps] += block_total(block, kCovariance, sums) / times;
      });
  for (std::size_t k = 2 * steps; k < 4 * steps; ++k)
    counts[k] = counts[k % steps] > 0 ? std::max(counts[k], 0.0) : 0;
  return counts;
}

Vector degree_counts(const PanelSweep& sweep, const std::vector<int>& steps) {
  const Tracks& tracks = sweep.tracks();
  const std::size_t size = tracks.points.size() * steps.size();
  std::vector<std::size_t> first(tracks.transitions() + 1, size);
  for (std::size_t k = 0; k < steps.size(); ++k)
    first.at(steps[k]) = k * tracks.points.size();
  const auto on_rows = [&](const Rows& rows, Vector& out) {
    for (std::size_t tie = 0; tie < rows.ties(); ++tie) {
      for (const Rows::Segment& segment : rows.segments) {
        const PointPair dyad = rows.dyad(segment, tie);
        for (std::size_t k = 0, row = segment.row; k < segment.count;
             ++k, ++row) {
          if (first[segment.step + k] == size) continue;
          for (const std::size_t point : {dyad.first, dyad.second}) {
            double* own = &out[first[segment.step + k] + point];
            if (rows.after(segment, k, tie)) ++own[0];
            own[size] += rows.weight * rows.chance[kMean + tie][row];
            own[2 * size] +=
                rows.weight * rows.chance[covariance_of(tie, tie)][row];
          }
        }
      }
    }
  };
  const auto on_block = [&](const BulkBlock& block, PartnerSums& sums,
                            Vector& out) {
    for (std::size_t k = 0;
         first[block.step] < size && k < block.sides() * block.ties(); ++k) {
      const std::size_t side = k / block.ties();
      const std::size_t tie = k % block.ties();
      const auto& point_of = tracks.roster.point_of[block.role(side, tie)];
      double* column = &out[first[block.step]];
      for (const std::size_t chance : {kMean + tie, covariance_of(tie, tie)}) {
        const double* own = partner_totals(block, side, chance, sums);
        column += size;
        for (const int node : block.near(side).nodes)
          column[point_of[node]] += *own++;
      }
    }
  };
  Vector counts = summed(sweep, 3 * size, false, on_rows, on_block);
  for (double& count : counts) count = count > kCancelled ? count : 0;
  return counts;
}

Vector dyad_chances(Tracks& tracks, const Vector& theta,
                    const std::vector<std::pair<int, int>>& dyads,
                    std::optional<bool> before) {
  constexpr std::size_t kBatch = 2048;
  const std::size_t count = dyads.size();
  const Costs costs(tracks, theta);
  Vector out(5 * count);
  const RowWalker::Visit add = [&](const Rows& rows) {
    const std::array<const double*, 2> columns{rows.chance[kMean],
                                               rows.chance[kCovariance]};
    for (const Rows::Segment& segment : rows.segments) {
      std::array<double, 2> sums{};
      tracks.kernel.sums({columns.data(), 2}, segment.row, segment.count, 1,
                         sums.data());
      double* own = &out[segment.number];
      own[0] += segment.count;
      own[count] += sums[0];
      if (rows.before(0) == 1) own[2 * count] += sums[0];
      own[(3 + rows.before(0)) * count] += sums[1];
    }
  };
  tracks.each_span([&](StepSpan window) {
    const double cost = kBatch * (100 + 10.0 * (window.last - window.first));
    tracks.workers.each(
        (count + kBatch - 1) / kBatch, cost, [&](std::size_t k) {
          RowWalker walker(tracks, costs, {false, false, before}, add);
          for (auto i = k * kBatch; i < std::min(count, (k + 1) * kBatch);
               ++i) {
            walker.add(i, dyads[i].first, dyads[i].second,
                       {&window, &window + 1}, window);
          }
          walker.finish();
        });
  });
  return out;
}

}  // namespace dynmaxent
