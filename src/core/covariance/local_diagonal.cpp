#include "core/covariance/local_diagonal.h"

#include <algorithm>
#include <array>
#include <limits>
#include <numeric>

namespace dynmaxent {
namespace {

constexpr std::size_t kNeighbourhood = 10;
// Beyond these, the eigenvectors are too many, or matter too little.
constexpr double kManyGroups = 40;
constexpr double kLargeGroup = 5000;
constexpr double kDifferenceStep = 1e-3;

// The Hessian's and the meat's block between two points, once each point's own
// Hessian block has been scaled to the identity.
struct Link {
  std::size_t to;
  Block hessian;
  Block meat;
};

double squared_size(const Block& m) {
  return m.aa * m.aa + m.ag * m.ag + m.ga * m.ga + m.gg * m.gg;
}

Block inverse(const Block& m) {
  const double determinant = std::max(m.aa * m.gg - m.ag * m.ga, 1e-14);
  return (1 / determinant) * Block{m.gg, -m.ag, -m.ga, m.aa};
}

// Each point's links, the first to itself and the others strongest first.
struct Graph {
  const Link* begin(std::size_t i) const { return &links[starts[i]]; }
  const Link* end(std::size_t i) const { return links.data() + starts[i + 1]; }

  std::vector<std::size_t> starts;
  Array<Link> links;
};

// One point's scaled variance, from the points nearest to it. Adds to `missed`
// the squares of its links that did not fit.
Block local_variance(const Graph& graph, std::size_t centre, double& missed) {
  std::array<std::size_t, kNeighbourhood> near{centre};
  std::size_t count = 1;
  std::array<std::array<Block, kNeighbourhood>, kNeighbourhood> matrix;
  struct Entry {
    std::size_t row, column;
    const Block* meat;
  };
  std::array<Entry, kNeighbourhood * kNeighbourhood> entries;
  std::size_t used = 0;
  for (std::size_t row = 0; row < count; ++row) {
    for (const Link* link = graph.begin(near[row]);
         link != graph.end(near[row]); ++link) {
      const std::size_t column =
          std::find(near.begin(), near.begin() + count, link->to) -
          near.begin();
      if (column == kNeighbourhood) {
        if (row == 0) missed += squared_size(link->hessian) / 2;
        continue;
      }
      if (column == count) near[count++] = link->to;
      matrix[row][column] = link->hessian;
      entries[used++] = {row, column, &link->meat};
    }
  }
  // Block elimination toward the centre, and back.
  for (std::size_t k = count; k-- > 0;) {
    matrix[k][k] = inverse(matrix[k][k]);
    for (std::size_t i = 0; i < k; ++i) {
      if (squared_size(matrix[i][k]) == 0) continue;
      const Block factor = matrix[i][k] * matrix[k][k];
      for (std::size_t j = 0; j < k; ++j)
        matrix[i][j] = matrix[i][j] - factor * matrix[k][j];
    }
  }
  std::array<Block, kNeighbourhood> response{matrix[0][0]};
  for (std::size_t k = 1; k < count; ++k) {
    Block pull;
    for (std::size_t j = 0; j < k; ++j)
      pull = pull - matrix[k][j] * response[j];
    response[k] = matrix[k][k] * pull;
  }
  Block variance;
  for (std::size_t k = 0; k < used; ++k) {
    const Entry& entry = entries[k];
    variance = variance + transposed(response[entry.row]) * *entry.meat *
                              response[entry.column];
  }
  return variance;
}

// The scaled variances from all links. The diagonal of V S V is the derivative
// of that of the inverse of H - t S.
Array<Block> exact_variances(
    const Graph& graph, const Engine& engine, bool plain, double ridge,
    const std::vector<std::pair<std::size_t, Block>>& pins) {
  const std::size_t n = graph.starts.size() - 1;
  const auto inverse_at = [&](double t) {
    SkylineMatrix matrix(*engine.skyline());
    for (std::size_t i = 0; i < n; ++i) {
      matrix.add(i, i, {ridge - 1, 0, 0, ridge - 1});
      for (const Link* link = graph.begin(i); link != graph.end(i); ++link) {
        if (link->to <= i)
          matrix.add(i, link->to, link->hessian - t * link->meat);
      }
    }
    for (const auto& [i, block] : pins) matrix.add(i, i, block);
    matrix.factor(0, engine.workers());
    return matrix.inverse_diagonal(engine.workers());
  };
  if (plain) return inverse_at(0);
  Array<Block> blocks, below;
  engine.workers().each(
      2, 10.0 * engine.skyline()->cells(), [&](std::size_t k) {
        (k == 0 ? blocks : below) =
            inverse_at(k == 0 ? kDifferenceStep : -kDifferenceStep);
      });
  for (std::size_t i = 0; i < n; ++i)
    blocks[i] = 0.5 / kDifferenceStep * (blocks[i] - below[i]);
  return blocks;
}

}  // namespace

LocalDiagonal::LocalDiagonal(const Engine& engine, const Design& design,
                             const Hessian& hessian, double ridge)
    : engine_(engine), design_(design), ridge_(ridge), pins_(hessian.pins()) {
  const Points& points = engine.points();
  nodes_ = std::accumulate(points.weight.begin(), points.weight.end(), 0.0);
  if (is_exact()) {
    listed_ = engine.listing().listed();
    return;
  }
  if (points.terms.empty() || !is_sparse_enough(points)) return;
  Partition partition(points, Partition::Overlap::kFiltered,
                      std::numeric_limits<double>::infinity());
  listed_ = std::move(partition.listed);
  for (const PairTerm* term : partition.bulk_terms)
    groups_ = std::max<double>(groups_, term->levels);
}

// Two sides must be tied down within the skyline.
bool LocalDiagonal::is_exact() const {
  return engine_.skyline() != nullptr &&
         (!engine_.points().two_sided || !pins_.empty());
}

bool LocalDiagonal::is_preferred() const {
  return design_.penalty() != nullptr || !listed_.empty() ||
         engine_.sampling().timeline || groups_ > kManyGroups ||
         (groups_ > 1 && nodes_ > kLargeGroup * groups_);
}

double LocalDiagonal::compute(const Vector& theta, const Covariance& hessian,
                              Quantity meat, const Covariance& covariance,
                              Array<Block>& blocks) const {
  const Points& points = engine_.points();
  const Workers& workers = engine_.workers();
  const Penalty* penalty = design_.penalty();
  const std::size_t n = points.size();
  std::vector<PointPair> pairs = listed_;
  for (std::size_t i = 0; penalty != nullptr && i < points.split; ++i) {
    const PointPair roles{i, penalty->other_role(i)};
    if (penalty->other_role(i) >= 0 &&
        !std::binary_search(listed_.begin(), listed_.end(), roles)) {
      pairs.push_back(roles);
    }
  }
  Graph graph{std::vector<std::size_t>(n + 1, 1), {}};
  graph.starts[0] = 0;
  for (const auto& [i, j] : pairs) {
    if (i == j) continue;
    ++graph.starts[i + 1];
    ++graph.starts[j + 1];
  }
  std::partial_sum(graph.starts.begin(), graph.starts.end(),
                   graph.starts.begin());
  graph.links.resize(graph.starts.back());
  Array<Block> roots(n);
  workers.each(n, 30, [&](std::size_t i) {
    roots[i] = design_.whitened(i, hessian.block(i));
    graph.links[graph.starts[i]] = {
        i, {1, 0, 0, 1}, sandwich(transposed(roots[i]), covariance.block(i))};
  });
  Array<Link> found(pairs.size());
  workers.run(pairs.size(), 200, [&](std::size_t begin, std::size_t end) {
    std::vector<Stretch> stretches;
    for (std::size_t k = begin; k < end; ++k) {
      const std::size_t i = pairs[k].first;
      const std::size_t j = pairs[k].second;
      const Sampling& sampling = engine_.sampling();
      const double share =
          sampling.observe(points.node[i], points.node[j], stretches);
      const auto link = [&](Quantity quantity) {
        double values[kMaxWidth];
        sampling.terms(quantity, points.dyad_sum(theta, i, j), stretches,
                       values);
        Block block = share * points.weight[j] * points.other_nodes(i, j) *
                      symmetric(values + block_offset(quantity));
        if (penalty != nullptr && penalty->other_role(i) == static_cast<int>(j))
          block = block + penalty->cross(i);
        return points.weight[i] * (transposed(roots[i]) * block * roots[j]);
      };
      const Block curvature = link(Quantity::kMoments);
      found[k] = {j, curvature,
                  meat == Quantity::kMoments ? curvature : link(meat)};
    }
  });
  std::vector<std::size_t> filled = graph.starts;
  for (std::size_t k = 0; k < pairs.size(); ++k) {
    const auto [i, j] = pairs[k];
    if (i == j) {
      Link& own = graph.links[graph.starts[i]];
      own = {i, own.hessian + found[k].hessian, own.meat + found[k].meat};
      continue;
    }
    graph.links[++filled[i]] = found[k];
    graph.links[++filled[j]] = {i, transposed(found[k].hessian),
                                transposed(found[k].meat)};
  }
  blocks.assign(points.slots(), {});
  if (is_exact()) {
    const Array<Block> scaled = exact_variances(
        graph, engine_, meat == Quantity::kMoments, ridge_, pins_);
    for (std::size_t i = 0; i < n; ++i)
      blocks[i] = sandwich(roots[i], scaled[i]);
    return 0;
  }
  workers.each(n, 20, [&](std::size_t i) {
    std::sort(graph.links.begin() + graph.starts[i] + 1,
              graph.links.begin() + graph.starts[i + 1],
              [](const Link& x, const Link& y) {
                return squared_size(x.hessian) > squared_size(y.hessian);
              });
  });
  const double missed = workers.sum(n, 500, [&](std::size_t i) {
    double left_out = 0;
    const bool alone =
        graph.end(i) == graph.begin(i) + 1 && points.weight[i] == 1;
    blocks[i] = sandwich(roots[i], alone ? graph.begin(i)->meat
                                         : local_variance(graph, i, left_out));
    return left_out;
  });
  return missed / n + groups_ / nodes_ / 2;
}

}  // namespace dynmaxent
