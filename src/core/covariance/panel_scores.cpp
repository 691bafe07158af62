#include "core/covariance/panel_scores.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>
#include <vector>

#include "core/panel/pair_sample.h"
#include "core/panel/pair_totals.h"

namespace dynmaxent {
namespace {

constexpr std::size_t kPieces = 8;
// Above so many nodes, only two pieces keep sums for each.
constexpr std::size_t kManyNodes = 50000;
constexpr int kMostRounds = 100;
constexpr double kNegligibleLeverage = 1e-10;
// A leverage below this is taken to lie all in the direction of the score.
constexpr double kSmallLeverage = 1e-3;

using Squares = std::vector<Square>;

// The parameter that a way of a pair has at its first or its second node.
std::size_t parameter_of(const PairTotals& pair, std::size_t way,
                         std::size_t end) {
  return pair.roles == 2 ? way ^ end : way;
}

// Adds columns' * middle * columns to a square. There is a column of `count`
// numbers for each row of `middle`, or null for one of zeros.
void add_sandwich(const std::array<const double*, 4>& columns,
                  const Square& middle, std::size_t count, Vector& out) {
  for (std::size_t i = 0; i < middle.size; ++i) {
    for (std::size_t k = 0; columns[i] != nullptr && k < count; ++k) {
      double factor = 0;
      for (std::size_t j = 0; j < middle.size; ++j) {
        if (columns[j] != nullptr) factor += middle.at[i][j] * columns[j][k];
      }
      for (std::size_t l = 0; l < count; ++l)
        out[k * count + l] += factor * columns[i][l];
    }
  }
}

// Passes over the sample in pieces that do not depend on the threads.
class PairPasses {
 public:
  PairPasses(const Tracks& tracks, const PairSample& sample,
             const Vector& theta)
      : tracks_(tracks), sample_(sample), costs_(tracks, theta) {}

  // Calls visit(piece, totals, totaller) for each pair.
  template <typename Visit>
  void run(std::size_t pieces, const Directions& z, Visit visit) const {
    const std::vector<int>& senders = tracks_.roster.nodes[0];
    const double cost = sample_.size() / pieces *
                        (200 + (2.0 + z.count()) * tracks_.transitions());
    tracks_.workers.each(pieces, cost, [&](std::size_t piece) {
      PairTotaller totaller(tracks_, costs_, z, [&](const PairTotals& pair) {
        visit(piece, pair, totaller);
      });
      for (std::size_t i = piece; i < senders.size(); i += pieces) {
        tracks_.workers.check_in();
        sample_.each(senders[i], [&](int to, double weight) {
          totaller.add(senders[i], to, weight);
        });
      }
      totaller.finish();
    });
  }

 private:
  const Tracks& tracks_;
  const PairSample& sample_;
  Costs costs_;
};

// Adds a pair's residual times how far it moves the `step` of one of its nodes.
void add_own_pull(const PairTotals& pair, std::size_t end, Square others,
                  const NodeValues& step, Square& sum) {
  NodeValues residual{}, unexplained{};
  for (std::size_t way = 0; way < others.size; ++way) {
    const std::size_t i = parameter_of(pair, way, end);
    unexplained[i] = residual[i] = pair.residual(way);
    for (std::size_t other = 0; other < others.size; ++other) {
      const std::size_t j = parameter_of(pair, other, end);
      const double covariance = pair.covariance(way, other);
      others.at[i][j] -= covariance;
      unexplained[i] -= covariance * step[j];
    }
  }
  const NodeValues pull = solve_semidefinite(others, unexplained);
  for (std::size_t i = 0; i < others.size; ++i) {
    for (std::size_t j = 0; j < others.size; ++j)
      sum.at[i][j] += pair.weight * pull[i] * residual[j];
  }
}

// The covariance that its pairs' own noise gives each node's step. Without it,
// the step's square is a sum of each pair's residual times the step that the
// node's other pairs give, and so is unbiased for the square of its effects.
Squares step_noise(const Tracks& tracks, const PairPasses& passes,
                   const NodeBlocks& blocks,
                   const std::vector<NodeValues>& steps) {
  std::vector<Squares> pieces(blocks.nodes() > kManyNodes ? 2 : kPieces,
                              Squares(blocks.nodes(), Square(blocks.size())));
  passes.run(pieces.size(), Directions(tracks, {}),
             [&](std::size_t k, const PairTotals& pair, PairTotaller&) {
               for (std::size_t end = 0; end < 2; ++end) {
                 const int node = end == 0 ? pair.from : pair.to;
                 add_own_pull(pair, end, blocks[node], steps[node],
                              pieces[k][node]);
               }
             });
  Squares noise = std::move(pieces[0]);
  for (std::size_t node = 0; node < noise.size(); ++node) {
    Square sum = noise[node];
    for (std::size_t k = 1; k < pieces.size(); ++k) sum.add(1, pieces[k][node]);
    for (std::size_t i = 0; i < sum.size; ++i)
      sum.at[i] = solve_semidefinite(blocks[node], sum.at[i]);
    noise[node] = Square(sum.size);
    noise[node].add(0.5, sum);
    noise[node].add(0.5, transposed(sum));
  }
  return noise;
}

// Divides a score by the identity less the pair's information, by a series.
void remove_leverage(const Vector& information, double leverage,
                     Vector& score) {
  const std::size_t count = score.size();
  Vector term = score;
  Vector next(count);
  double left = leverage;
  for (int round = 0; round < kMostRounds && left > kNegligibleLeverage;
       ++round) {
    for (std::size_t k = 0; k < count; ++k) {
      next[k] = std::inner_product(term.begin(), term.end(),
                                   &information[k * count], 0.0);
    }
    term.swap(next);
    add_scaled(score, 1, term);
    left *= leverage;
  }
}

// One piece's share of the sums.
class PairScorer {
 public:
  PairScorer(const Vector& back, std::size_t count, const Squares& spreads)
      : found{ScoreSums(back, count), Vector(count * count),
              Vector(count * count)},
        spreads_(spreads),
        score_(count) {}

  void add(const PairTotals& pair, PairTotaller& totaller) {
    add_nodes_share(pair);
    const double leverage = pair.leverage();
    const bool is_small = leverage < kSmallLeverage;
    for (std::size_t k = 0; k < score_.size(); ++k)
      score_[k] = pair.score()[k] * (is_small ? 1 / (1 - leverage) : 1);
    if (is_small) return add_score(pair.weight);
    const Vector& information = totaller.information(pair);
    if (leverage < 1) remove_leverage(information, leverage, score_);
    add_score(pair.weight);
    for (std::size_t k = 0; leverage > kDominantPair && k < score_.size();
         ++k) {
      std::copy_n(&information[k * score_.size()], score_.size(),
                  score_.begin());
      found.pairs.add_hidden(score_);
    }
  }

  PanelScores found;

 private:
  void add_score(double weight) {
    found.pairs.add(score_, weight);
    add_sandwich({score_.data()}, Square(1, weight), score_.size(),
                 found.squares);
  }

  // What the effects of its two nodes add to the square of a pair's score.
  void add_nodes_share(const PairTotals& pair) {
    Square spread(2 * pair.roles);
    std::array<const double*, 4> weighted{};
    for (std::size_t i = 0; i < spread.size; ++i) {
      if (pair.covariance(i, i) > 0) weighted[i] = pair.weighted(i);
      for (std::size_t j = 0; j < spread.size; ++j) {
        spread.at[i][j] =
            pair.weight *
            (spreads_[pair.from].at[i][j] +
             spreads_[pair.to]
                 .at[parameter_of(pair, i, 1)][parameter_of(pair, j, 1)]);
      }
    }
    add_sandwich(weighted, spread, score_.size(), found.repeated);
  }

  const Squares& spreads_;
  Vector score_;
};

// What the noise in the nodes' steps adds to the squares of their scores.
Vector noise_in_scores(const NodeResiduals& nodes, const Squares& noise,
                       std::size_t count) {
  Vector out(count * count);
  Vector rows(4 * count);
  const std::array<const double*, 4> curved{rows.data(), &rows[count],
                                            &rows[2 * count], &rows[3 * count]};
  for (std::size_t i = 0; !nodes.curved.empty() && i < noise.size(); ++i) {
    for (std::size_t k = 0; k < count; ++k) {
      const NodeValues own = nodes.blocks.of_node(nodes.curved, k, i);
      for (std::size_t j = 0; j < own.size(); ++j) rows[j * count + k] = own[j];
    }
    add_sandwich(curved, noise[i], count, out);
  }
  return out;
}

// The square of each node's step, less its noise.
Squares node_spreads(const std::vector<NodeValues>& steps, Squares noise) {
  for (std::size_t node = 0; node < steps.size(); ++node) {
    Square& own = noise[node];
    for (std::size_t i = 0; i < own.size; ++i) {
      for (std::size_t j = 0; j < own.size; ++j)
        own.at[i][j] = steps[node][i] * steps[node][j] - own.at[i][j];
    }
  }
  return noise;
}

PanelScores sum_scores(const Tracks& tracks, const PairPasses& passes,
                       const Directions& z, const NodeResiduals& nodes,
                       const Vector& back) {
  std::vector<NodeValues> steps(nodes.blocks.nodes());
  for (std::size_t node = 0; node < steps.size(); ++node)
    steps[node] = nodes.blocks.of_node(nodes.steps, 0, node);
  Squares noise = step_noise(tracks, passes, nodes.blocks, steps);
  PanelScores out{ScoreSums(back, z.count()), Vector(z.count() * z.count()),
                  noise_in_scores(nodes, noise, z.count())};
  const Squares spreads = node_spreads(steps, std::move(noise));
  std::vector<PairScorer> pieces(kPieces, PairScorer(back, z.count(), spreads));
  passes.run(kPieces, z,
             [&](std::size_t k, const PairTotals& pair,
                 PairTotaller& totaller) { pieces[k].add(pair, totaller); });
  for (const PairScorer& piece : pieces) {
    out.pairs.merge(piece.found.pairs);
    add_scaled(out.squares, 1, piece.found.squares);
    add_scaled(out.repeated, 1, piece.found.repeated);
  }
  return out;
}

}  // namespace

PanelScores panel_scores(Tracks& tracks, const Vector& theta, const Vector& z,
                         const NodeResiduals& nodes, const Vector& back) {
  const PairSample sample(tracks);
  const Directions influences(tracks, z);
  PanelScores out{ScoreSums(back, influences.count()), {}, {}};
  tracks.each_span(
      [&](StepSpan /*all*/) {
        out = sum_scores(tracks, PairPasses(tracks, sample, theta), influences,
                         nodes, back);
      },
      [&sample](int from, int to) { return sample.has(from, to); });
  return out;
}

}  // namespace dynmaxent
