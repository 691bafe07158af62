#include "core/panel/outcomes.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <queue>
#include <tuple>

#include "core/panel/totals.h"

namespace dynmaxent {
namespace {

// The bulk is ranked by pairs of classes of nodes. Their costs are rounded, in
// ever wider steps from the first, until no side has more classes than this.
constexpr std::size_t kMostClasses = 600;
constexpr double kFinestRounding = 1.0 / 1024;

// The weights of the outcomes of a pair of the bulk, beside 1 for no tie.
struct Outcomes {
  Outcomes(const BulkBlock& block, std::size_t side, std::size_t i,
           std::size_t j) {
    const BlockSide& near = block.near(side);
    const BlockSide& far = block.far(side);
    forth = weight_of(near.cost[0][i] + far.cost[block.mirrored(0)][j]);
    if (block.events == 1) return;
    back = weight_of(near.cost[1][i] + far.cost[0][j]);
    both = forth * back * weight_of(block.mutual_cost);
  }

  double odds() const { return (forth + both) / (1 + back); }

  double forth, back = 0, both = 0;
};

// Whether a side's view of a pair is the one that stands for a first tie there.
bool is_counted(const PanelSweep& sweep, const BulkBlock& block, int from,
                int to) {
  const bool is_ordered = !block.is_within || block.events == 3;
  return (is_ordered ? from != to : from < to) &&
         !sweep.listing().has(from, to);
}

// Nodes with the same costs, or nearly, by their mean costs.
struct Classes {
  Classes(const BlockSide& side, std::size_t ties) {
    struct Node {
      std::array<double, 2> key, cost;
    };
    std::vector<Node> nodes(side.nodes.size());
    for (std::size_t i = 0; i < nodes.size(); ++i)
      nodes[i].key = nodes[i].cost = {side.cost[0][i], side.cost[ties - 1][i]};
    const auto in_order = [](const Node& x, const Node& y) {
      return x.key < y.key;
    };
    for (double width = kFinestRounding;; width *= 2) {
      if (!std::is_sorted(nodes.begin(), nodes.end(), in_order))
        std::sort(nodes.begin(), nodes.end(), in_order);
      std::size_t distinct = 1;
      for (std::size_t i = 1; i < nodes.size(); ++i)
        distinct += nodes[i].key != nodes[i - 1].key ? 1 : 0;
      if (distinct <= kMostClasses) break;
      is_rounded = true;
      for (Node& node : nodes) {
        node.key = {std::floor(node.cost[0] / width),
                    std::floor(node.cost[1] / width)};
      }
    }
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      if (i == 0 || nodes[i].key != nodes[i - 1].key) {
        size.push_back(0);
        for (Vector& own : cost) own.push_back(0);
      }
      ++size.back();
      for (std::size_t tie = 0; tie < 2; ++tie)
        cost[tie].back() +=
            (nodes[i].cost[tie] - cost[tie].back()) / size.back();
    }
  }

  Vector size;
  std::array<Vector, 2> cost;
  bool is_rounded = false;
};

// The log odds of a tie are minus its cost, plus what its return adds.
void rank_block(const TableKernel& kernel, const BulkBlock& block,
                ForecastScores& scores) {
  std::vector<Classes> classes;
  for (std::size_t side = 0; side < block.sides(); ++side) {
    scores.is_rounded |=
        classes.emplace_back(block.near(side), block.ties()).is_rounded;
  }
  const bool is_joint = block.events == 3;
  const double share = block.is_within && !is_joint ? 0.5 : 1;
  for (std::size_t side = 0; side < (is_joint ? block.sides() : 1); ++side) {
    const Classes& near = classes[side];
    const Classes& far = classes[block.is_within ? 0 : 1 - side];
    const std::size_t count = far.size.size();
    const std::size_t room = padded_rows(count);
    Vector returns(2 * room);
    for (std::size_t i = 0; i < near.size.size(); ++i) {
      if (is_joint) {
        for (std::size_t j = 0; j < count; ++j) {
          returns[j] = near.cost[1][i] + far.cost[0][j];
          returns[room + j] = returns[j] + block.mutual_cost;
        }
        kernel.weights(returns.data(), 2 * room);
        kernel.logs(returns.data(), 2 * room);
      }
      for (std::size_t j = 0; j < count; ++j) {
        scores.rank(
            returns[room + j] - returns[j] - (near.cost[0][i] + far.cost[1][j]),
            false, share * near.size[i] * far.size[j]);
      }
    }
  }
}

void score_rows(const Rows& rows, ForecastScores& scores) {
  std::array<std::array<double, kTableRoom>, 2> logs{};
  for (std::size_t tie = 0; tie < rows.ties(); ++tie) {
    const double* on = rows.chance[kMean + tie];
    const double* off = rows.chance[kAbsent + tie];
    // Minus the logarithms of the chances of no tie, and of one.
    for (std::size_t row = 0; row < rows.count; ++row) {
      logs[0][row] = on[row] / off[row];
      logs[1][row] = std::min(off[row] / on[row], 1e300);
    }
    for (auto& own : logs) rows.tracks->kernel.logs(own.data(), rows.count);
    double loss = 0;
    double squares = 0;
    for (const Rows::Segment& segment : rows.segments) {
      for (std::size_t k = 0, row = segment.row; k < segment.count;
           ++k, ++row) {
        const bool tied = rows.after(segment, k, tie);
        if (tied && on[row] == 0) ++scores.impossible;
        loss += logs[tied ? 1 : 0][row];
        squares += tied ? off[row] * off[row] : on[row] * on[row];
        scores.rank(logs[0][row] - logs[1][row], tied, rows.weight);
      }
    }
    scores.loss += rows.weight * loss;
    scores.squares += rows.weight * squares;
  }
}

// The likeliest of the dyads that it is offered.
class Leaders {
 public:
  explicit Leaders(std::size_t count) : count_(count) {}

  // The odds that a dyad must beat.
  double bar() const {
    return heap_.size() < count_ ? -1 : -std::get<0>(heap_.top());
  }

  void offer(double odds, int from, int to) {
    if (odds <= bar()) return;
    heap_.emplace(-odds, from, to);
    if (heap_.size() > count_) heap_.pop();
  }

  NodePairs take() {
    NodePairs dyads(heap_.size());
    for (; !heap_.empty(); heap_.pop())
      dyads[heap_.size() - 1] = {std::get<1>(heap_.top()),
                                 std::get<2>(heap_.top())};
    return dyads;
  }

 private:
  std::size_t count_;
  std::priority_queue<std::tuple<double, int, int>> heap_;
};

// Takes each node's partners from the cheapest on, for as long as the most that
// a return can add leaves them a chance.
void search_side(const PanelSweep& sweep, const BulkBlock& block,
                 std::size_t side, Leaders& leaders) {
  const BlockSide& near = block.near(side);
  const BlockSide& far = block.far(side);
  const Vector& cost = far.cost[block.mirrored(0)];
  std::vector<std::size_t> order(far.nodes.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(
      order.begin(), order.end(),
      [&cost](std::size_t x, std::size_t y) { return cost[x] < cost[y]; });
  const std::size_t keenest =
      std::min_element(far.cost[0].begin(),
                       far.cost[0].begin() + order.size()) -
      far.cost[0].begin();
  for (std::size_t i = 0; i < near.nodes.size(); ++i) {
    const double back = Outcomes(block, side, i, keenest).back;
    const double gain =
        std::max(1.0, (1 + back * weight_of(block.mutual_cost)) / (1 + back));
    for (const std::size_t j : order) {
      const Outcomes own(block, side, i, j);
      if (own.forth * gain <= leaders.bar()) break;
      if (own.odds() > leaders.bar() &&
          is_counted(sweep, block, near.nodes[i], far.nodes[j]))
        leaders.offer(own.odds(), near.nodes[i], far.nodes[j]);
    }
    sweep.tracks().workers.check_in();
  }
}

// The unit interval holds the first tie alone, both, and the second alone.
void add_drawn(double u, double forth, double back, double both, int from,
               int to, NodePairs& ties) {
  if (u < forth) ties.emplace_back(from, to);
  if (u >= forth - both && u < forth - both + back) ties.emplace_back(to, from);
}

// Skips from one candidate to the next as if all pairs of two buckets were as
// likely as the likeliest, and thins those to their own chances.
void draw_between(const PanelSweep& sweep, const BulkBlock& block,
                  std::size_t own, std::size_t other,
                  const std::function<double()>& uniform, NodePairs& ties) {
  const BlockSide::Bucket first = block.near(0).buckets[own];
  const BlockSide::Bucket second = block.far(0).buckets[other];
  const Corner& corner = block.corner(0, own, other);
  const double most = corner.forth + corner.back + corner.both;
  const double rate = std::log1p(most);
  const double pairs = 1.0 * first.size() * second.size();
  for (double at = 0; rate > 0; ++at) {
    at += std::floor(-std::log(uniform()) / rate);
    if (!(at < pairs)) return;
    const auto place = static_cast<std::size_t>(at);
    const std::size_t i = first.begin + place / second.size();
    const std::size_t j = second.begin + place % second.size();
    const int from = block.near(0).nodes[i];
    const int to = block.far(0).nodes[j];
    if ((block.is_within && from >= to) || sweep.listing().has(from, to))
      continue;
    const Outcomes weight(block, 0, i, j);
    const double all = 1 + weight.forth + weight.back + weight.both;
    add_drawn(uniform() * most / (1 + most) * all, weight.forth + weight.both,
              weight.back + weight.both, weight.both, from, to, ties);
  }
}

}  // namespace

ForecastScores forecast_scores(const PanelSweep& sweep) {
  std::vector<ForecastScores> pieces(
      sweep.pieces(2 * ForecastScores::kClasses));
  sweep.run(
      pieces.size(), false,
      [&](std::size_t k, const Rows& rows) { score_rows(rows, pieces[k]); },
      [&](std::size_t k, const BulkBlock& block, PartnerSums& sums) {
        const auto total = [&](std::size_t chance) {
          return block_total(block, chance, sums) / times_counted(block);
        };
        pieces[k].loss += total(kSurprise);
        pieces[k].squares += total(kMean) - total(kCovariance);
        rank_block(sweep.tracks().kernel, block, pieces[k]);
      });
  for (std::size_t k = 1; k < pieces.size(); ++k) {
    pieces[0].merge(pieces[k]);
    pieces[0].is_rounded |= pieces[k].is_rounded;
  }
  return pieces[0];
}

NodePairs likeliest_ties(const PanelSweep& sweep, std::size_t count) {
  if (count == 0) return {};
  Leaders leaders(count);
  sweep.each_listed([&leaders](const Rows& rows) {
    for (const Rows::Segment& own : rows.segments) {
      for (std::size_t tie = 0; tie < rows.ties(); ++tie) {
        leaders.offer(rows.chance[kMean + tie][own.row] /
                          rows.chance[kAbsent + tie][own.row],
                      tie == 0 ? own.from : own.to,
                      tie == 0 ? own.to : own.from);
      }
    }
  });
  for (const std::vector<BulkBlock>& blocks : sweep.blocks()) {
    for (const BulkBlock& block : blocks) {
      search_side(sweep, block, 0, leaders);
      if (block.events == 3 && !block.is_within)
        search_side(sweep, block, 1, leaders);
    }
  }
  return leaders.take();
}

NodePairs draw_ties(const PanelSweep& sweep,
                    const std::function<double()>& uniform) {
  NodePairs ties;
  sweep.each_listed([&](const Rows& rows) {
    for (const Rows::Segment& own : rows.segments) {
      const auto mean = [&](std::size_t event) {
        return event < rows.events ? rows.chance[kMean + event][own.row] : 0;
      };
      add_drawn(uniform(), mean(0), mean(1), mean(2), own.from, own.to, ties);
    }
  });
  for (const std::vector<BulkBlock>& blocks : sweep.blocks()) {
    for (const BulkBlock& block : blocks) {
      const std::size_t width = block.far(0).buckets.size();
      for (std::size_t k = 0; k < block.corners[0].size(); ++k) {
        draw_between(sweep, block, k / width, k % width, uniform, ties);
        sweep.tracks().workers.check_in();
      }
    }
  }
  return ties;
}

}  // namespace dynmaxent
