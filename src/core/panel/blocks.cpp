#include "core/panel/blocks.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

namespace dynmaxent {
namespace {

using Nodes = std::vector<int>;
using Shape = Covariate::Shape;

// Nodes are sorted on a scale of costs with so many levels, this far apart.
constexpr std::size_t kLevels = 96;
constexpr double kLevelWidth = 0.4;
constexpr std::size_t kNearLevels = 2;
constexpr std::size_t kSmallestBucket = 16;
// In rows of a table.
constexpr double kNodeCost = 3;
constexpr double kBlockCost = 300;

bool is_distance(const Covariate& covariate) {
  return covariate.shape == Shape::kPair &&
         covariate.pair.shape == PairTerm::Shape::kDistance;
}

// Splits the pairs of a transition until each pair term is constant in a block,
// or a difference of its nodes' values. A match or a distance is halved by
// value, so that a node stands in few blocks however many values there are.
class Splitter {
 public:
  // Returns whether to go on. A block within one set gets that set twice.
  using Found = std::function<bool(const Nodes&, const Nodes&)>;

  Splitter(const Tracks& tracks, int step)
      : is_symmetric_(tracks.roster.is_symmetric) {
    for (std::size_t p = 0; p < tracks.panel.products.size(); ++p) {
      for (const Product::Part& part : tracks.panel.products[p].parts) {
        if (!tracks.is_listed(p) && part.at(step).shape == Shape::kPair)
          terms_.push_back(&part.at(step).pair);
      }
    }
    for (std::size_t end = 0; end < 2; ++end) {
      for (const int node : tracks.roster.nodes[end]) {
        if (tracks.roster.is_present(node, step)) present_[end].push_back(node);
      }
    }
  }

  void each(Found found) {
    found_ = std::move(found);
    split(present_[0], present_[is_symmetric_ ? 0 : 1], 0);
  }

 private:
  static double key(const PairTerm& term, int node) {
    return term.shape == PairTerm::Shape::kDistance ? term.value[node]
                                                    : term.level[node];
  }

  static std::pair<double, double> range(const PairTerm& term,
                                         const Nodes& nodes) {
    std::pair<double, double> found{HUGE_VAL, -HUGE_VAL};
    for (const int node : nodes) {
      found = {std::min(found.first, key(term, node)),
               std::max(found.second, key(term, node))};
    }
    return found;
  }

  void split(const Nodes& first, const Nodes& second, std::size_t next) {
    if (first.empty() || second.empty() || !goes_on_) return;
    if (next == terms_.size()) {
      goes_on_ = found_(first, second);
      return;
    }
    const PairTerm& term = *terms_[next];
    const auto [first_low, first_high] = range(term, first);
    const auto [second_low, second_high] = range(term, second);
    const bool is_table = term.shape == PairTerm::Shape::kTable;
    if ((first_low == first_high && second_low == second_high) ||
        (!is_table && (first_high < second_low || second_high < first_low)))
      return split(first, second, next + 1);
    // The middle of a side that has several values, so that it is divided.
    const Nodes& divided =
        first_low == first_high ||
                (second_low < second_high && second.size() > first.size())
            ? second
            : first;
    Vector keys;
    for (const int node : divided) keys.push_back(key(term, node));
    const auto middle = keys.begin() + keys.size() / 2;
    std::nth_element(keys.begin(), middle, keys.end());
    const double cut = *middle;
    const bool is_lowest = cut == range(term, divided).first;
    std::array<std::array<Nodes, 2>, 2> halves;
    const std::size_t last = &first == &second ? 0 : 1;
    for (std::size_t side = 0; side <= last; ++side) {
      for (const int node : side == 0 ? first : second) {
        const double own = key(term, node);
        halves[side][own > cut || (own == cut && !is_lowest)].push_back(node);
      }
    }
    for (std::size_t one = 0; one < 2; ++one) {
      for (std::size_t other = last == 0 ? one : 0; other < 2; ++other)
        split(halves[0][one], halves[last][other], next);
    }
  }

  bool is_symmetric_;
  std::array<Nodes, 2> present_;
  Found found_;
  std::vector<const PairTerm*> terms_;
  bool goes_on_ = true;
};

// Buckets double in size, as cheap nodes are few and need the finest ones. But
// a crowd never joins a few that are far cheaper. `starts` are those of the
// levels.
std::vector<BlockSide::Bucket> buckets_of(
    const std::array<std::size_t, kLevels + 1>& starts) {
  std::vector<BlockSide::Bucket> buckets{{0, 0, {}}};
  std::size_t first = 0;  // the level at which the last bucket began
  for (std::size_t level = 0; level < kLevels; ++level) {
    if (starts[level + 1] == starts[level]) continue;
    const BlockSide::Bucket last = buckets.back();
    const std::size_t enough = std::max(kSmallestBucket, last.begin);
    const bool is_crowd = level > first + kNearLevels &&
                          starts[level + 1] - last.begin > 2 * enough;
    if (last.size() >= enough || is_crowd) {
      buckets.push_back({last.end, last.end, {}});
      first = level;
    }
    buckets.back().end = starts[level + 1];
  }
  return buckets;
}

class Builder {
 public:
  Builder(const Tracks& tracks, const Costs& costs, int step,
          const Nodes& first, const Nodes& second)
      : tracks_(tracks), costs_(costs), nodes_{&first, &second} {
    block_.step = step;
    block_.events = tracks.events();
    block_.is_within = &first == &second;
    for (std::size_t side = 0; side < block_.sides(); ++side) {
      for (std::size_t tie = 0; tie < block_.ties(); ++tie) {
        const auto& point_of = tracks.roster.point_of[block_.role(side, tie)];
        Vector& cost = cost_[side][tie];
        cost.reserve(nodes_[side]->size());
        for (const int node : *nodes_[side])
          cost.push_back(costs.point[0][point_of[node]]);
      }
    }
  }

  BulkBlock build() {
    for (std::size_t p = 0; p < tracks_.panel.products.size(); ++p) {
      for (std::size_t tie = 0; tie < block_.ties(); ++tie) {
        if (!tracks_.is_listed(p)) add_product(p, tie);
      }
    }
    for (std::size_t side = 0; side < block_.sides(); ++side) sort(side);
    for (std::size_t side = 0; side < block_.sides(); ++side) {
      for (const BlockSide::Bucket& own : block_.near(side).buckets) {
        for (const BlockSide::Bucket& other : block_.far(side).buckets) {
          Corner& found =
              block_.corners[side].emplace_back(corner(own.least, other.least));
          expand(found, block_.events, block_.numbers);
          if (found.extent.rows == 0)
            block_.single_pairs += 1.0 * own.size() * other.size();
        }
      }
    }
    return std::move(block_);
  }

 private:
  // The first tie leaves the first side, and the second returns.
  void add_product(std::size_t p, std::size_t tie) {
    const Product& product = tracks_.panel.products[p];
    const int from = nodes_[tie]->front();
    const int to = nodes_[1 - tie]->front();
    // For the sender and the receiver. A constant is shared between them.
    std::array<Strand, 2> ends{};
    ends[0].factor = ends[1].factor = 0.5;
    Feature found{0, product.mutual ? 0.5 : 1};
    int stride = 1;
    for (std::size_t k = 0; k < product.parts.size(); ++k) {
      const Covariate& own = product.parts[k].at(block_.step);
      const Track& track = tracks_.all()[tracks_.first_track(p) + k];
      if (own.shape == Shape::kEnds) {
        ends[0] = {0, 0, track.has_end[0] ? 1.0 : 0, own.first, 0};
        ends[1] = {0, 0, track.has_end[1] ? 1.0 : 0, own.second, 0};
        continue;
      }
      const Feature part = own.at(from, to);
      if (!part.exists()) return;
      if (is_distance(own)) {
        ends = distance_ends(own.pair.value, tie);
      } else {
        found = {found.index + stride * part.index, found.value * part.value};
      }
      stride *= product.parts[k].columns;
    }
    for (std::size_t end = 0; end < 2; ++end) {
      ends[end].factor *= found.value;
      ends[end].event = product.mutual ? 2 : block_.events == 3 ? end : 0;
      const std::size_t side = tie == 0 ? end : 1 - end;
      if (ends[end].factor != 0 && side < block_.sides())
        add_strand(side, ends[end], product, found.index);
    }
  }

  // All the values of one side are below those of the other.
  std::array<Strand, 2> distance_ends(const Vector& value,
                                      std::size_t tie) const {
    const bool rises =
        value[nodes_[tie]->front()] < value[nodes_[1 - tie]->front()];
    double centre = -HUGE_VAL;
    for (const int node : *nodes_[rises ? tie : 1 - tie])
      centre = std::max(centre, value[node]);
    return {Strand{0, 0, rises ? -1.0 : 1, value.data(), centre},
            Strand{0, 0, rises ? 1.0 : -1, value.data(), centre}};
  }

  void add_strand(std::size_t side, Strand strand, const Product& product,
                  int index) {
    double price = product.offset.a;
    if (!product.is_offset()) {
      const std::size_t feature = product.first_feature + index;
      price = costs_.feature[0][feature];
      std::vector<std::size_t>& features = block_.features;
      strand.column = std::find(features.begin(), features.end(), feature) -
                      features.begin();
      if (strand.column == features.size()) features.push_back(feature);
      keep(block_.both[side].strands, strand);
    }
    if (strand.event == 2) {
      block_.mutual_cost += price * strand.factor * (block_.is_within ? 2 : 1);
      return;
    }
    Vector& cost = cost_[side][strand.event];
    const Nodes& nodes = *nodes_[side];
    for (std::size_t i = 0; i < cost.size(); ++i)
      cost[i] += price * strand.at(nodes[i]);
  }

  // Only the two halves of a mutual pair's constant can meet in one strand.
  static void keep(std::vector<Strand>& strands, const Strand& strand) {
    for (Strand& known : strands) {
      if (known.event != strand.event || known.column != strand.column)
        continue;
      known.factor += strand.factor;
      return;
    }
    strands.push_back(strand);
  }

  void sort(std::size_t index) {
    const Nodes& nodes = *nodes_[index];
    const std::size_t count = nodes.size();
    std::vector<unsigned char> level(count, kLevels - 1);
    for (std::size_t tie = 0; tie < block_.ties(); ++tie) {
      const Vector& cost = cost_[index][tie];
      const double least = *std::min_element(cost.begin(), cost.end());
      for (std::size_t i = 0; i < count; ++i) {
        level[i] = static_cast<unsigned char>(
            std::min<double>(level[i], (cost[i] - least) * (1 / kLevelWidth)));
      }
    }
    std::array<std::size_t, kLevels + 1> starts{};
    for (const unsigned char own : level) ++starts[own + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    BlockSide& side = block_.both[index];
    side.buckets = buckets_of(starts);
    // Within a bucket the nodes keep their order, which memory prefers.
    std::array<std::size_t, kLevels> bucket_of{}, next{};
    for (std::size_t k = 0, bucket = 0; k < kLevels && starts[k] < count; ++k) {
      if (starts[k] == side.buckets[bucket].end) ++bucket;
      bucket_of[k] = bucket;
      next[bucket] = side.buckets[bucket].begin;
    }
    side.nodes.resize(count);
    std::vector<std::size_t> place(count);
    for (std::size_t i = 0; i < count; ++i)
      side.nodes[place[i] = next[bucket_of[level[i]]]++] = nodes[i];
    for (std::size_t tie = 0; tie < block_.ties(); ++tie) {
      Vector& cost = side.cost[tie];
      Vector& odds = side.odds[tie];
      cost.resize(count + kLanes);
      odds.resize(count + kLanes);
      for (std::size_t i = 0; i < count; ++i)
        cost[place[i]] = cost_[index][tie][i];
      for (BlockSide::Bucket& bucket : side.buckets) {
        bucket.least[tie] =
            *std::min_element(&cost[bucket.begin], &cost[bucket.end]);
        for (std::size_t i = bucket.begin; i < bucket.end; ++i)
          odds[i] = cost[i] - bucket.least[tie];
      }
      tracks_.kernel.weights(odds.data(), count);
    }
  }

  Corner corner(std::array<double, 2> own, std::array<double, 2> other) const {
    if (block_.events == 1) return {weight_of(own[0] + other[0]), 0, 0, {}, 0};
    const double forth = weight_of(own[0] + other[1]);
    const double back = weight_of(own[1] + other[0]);
    return {forth, back, forth * back * weight_of(block_.mutual_cost), {}, 0};
  }

  const Tracks& tracks_;
  const Costs& costs_;
  std::array<const Nodes*, 2> nodes_;
  std::array<std::array<Vector, 2>, 2> cost_;  // by side and tie
  BulkBlock block_;
};

}  // namespace

bool has_blocks(const Tracks& tracks) {
  for (std::size_t p = 0; p < tracks.panel.products.size(); ++p) {
    if (tracks.is_listed(p)) continue;
    int varying = tracks.panel.products[p].mutual ? 1 : 0;
    for (auto k = tracks.first_track(p); k < tracks.first_track(p + 1); ++k) {
      const Covariate& first = tracks.all()[k].part->by_step[0];
      if (first.shape == Shape::kEnds || is_distance(first)) ++varying;
    }
    if (varying > 1) return false;
  }
  return !tracks.fetches();
}

double block_cost(const Tracks& tracks, int step, double most) {
  double cost = 0;
  Splitter(tracks, step).each([&](const Nodes& first, const Nodes& second) {
    const std::size_t nodes =
        first.size() + (&first == &second ? 0 : second.size());
    cost += kBlockCost + kNodeCost * nodes;
    return cost < most;
  });
  return cost;
}

std::vector<BulkBlock> bulk_blocks(const Tracks& tracks, const Costs& costs,
                                   int step) {
  std::vector<BulkBlock> blocks;
  Splitter(tracks, step).each([&](const Nodes& first, const Nodes& second) {
    blocks.push_back(Builder(tracks, costs, step, first, second).build());
    return true;
  });
  return blocks;
}

}  // namespace dynmaxent
