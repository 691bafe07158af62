#include "core/panel/products.h"

#include <algorithm>
#include <array>

namespace dynmaxent {
namespace {

using Links = PanelCurvature;

constexpr double kNodeNanoseconds = 10;  // at one step, for one load and event

bool is_zero(const double* values, std::size_t count) {
  return std::all_of(values, values + count, [](double x) { return x == 0; });
}

// A tie's variance in each state.
Pair variances(const double* link, std::size_t tie, double taken) {
  return {link[Links::link_of(tie, 0)] +
              taken * link[Links::link_of(tie, Links::kTakenBack)],
          link[Links::link_of(tie, 1)]};
}

// The covariance of a pair's ties, by the state of the first and of the second.
Block covariances(const double* link, double taken) {
  return {link[Links::link_across(0, 0)] +
              taken * link[Links::link_across(Links::kTakenBack, 0)],
          link[Links::link_across(0, 1)], link[Links::link_across(1, 0)],
          link[Links::link_across(1, 1)]};
}

// The values of a few loads at one point, in each state.
template <std::size_t kLoads>
struct AtPoint {
  double a[kLoads], g[kLoads];
};

// So many loads fill a cache line, which a pair must fetch in any case.
constexpr std::size_t kLoadsInLine = 4;

template <std::size_t kLoads>
void add_links(const PanelSweep& sweep, const PanelCurvature& sums,
               const AtPoint<kLoads>* load, double taken,
               AtPoint<kLoads>* out) {
  const Tracks& tracks = sweep.tracks();
  const Roster& roster = tracks.roster;
  const bool is_joint = tracks.panel.is_joint;
  for (const int from : roster.nodes[0]) {
    const PointPair roles = roster.dyad(from, from);
    const AtPoint<kLoads> sends = load[roles.first];
    const AtPoint<kLoads> receives = load[roles.second];
    AtPoint<kLoads> as_sender{}, as_receiver{};
    sweep.listing().each(from, [&](std::size_t number, int to, Listing::Spans) {
      const std::size_t later =
          roster.point_of[1][sweep.listing().later_partner(number, 8)];
      __builtin_prefetch(load + later);
      __builtin_prefetch(out + later);
      const double* link = &sums.links[number * sums.link_width];
      const PointPair other = roster.dyad(to, to);
      const Pair forth = variances(link, 0, taken);
      const AtPoint<kLoads> other_receives = load[other.second];
      AtPoint<kLoads>& at_receiver = out[other.second];
      for (std::size_t k = 0; k < kLoads; ++k) {
        as_sender.a[k] += forth.a * other_receives.a[k];
        as_sender.g[k] += forth.g * other_receives.g[k];
        at_receiver.a[k] += forth.a * sends.a[k];
        at_receiver.g[k] += forth.g * sends.g[k];
      }
      if (!is_joint) return;
      const Pair back = variances(link, 1, taken);
      const Block across = covariances(link, taken);
      const AtPoint<kLoads> other_sends = load[other.first];
      AtPoint<kLoads>& at_sender = out[other.first];
      for (std::size_t k = 0; k < kLoads; ++k) {
        const Pair by_forth =
            transposed(across) * Pair{sends.a[k] + other_receives.a[k],
                                      sends.g[k] + other_receives.g[k]};
        const Pair by_back = across * Pair{other_sends.a[k] + receives.a[k],
                                           other_sends.g[k] + receives.g[k]};
        as_sender.a[k] += by_back.a;
        as_sender.g[k] += by_back.g;
        at_receiver.a[k] += by_back.a;
        at_receiver.g[k] += by_back.g;
        as_receiver.a[k] += back.a * other_sends.a[k] + by_forth.a;
        as_receiver.g[k] += back.g * other_sends.g[k] + by_forth.g;
        at_sender.a[k] += back.a * receives.a[k] + by_forth.a;
        at_sender.g[k] += back.g * receives.g[k] + by_forth.g;
      }
    });
    const double link = is_joint ? sums.role_links[from] +
                                       (1 - taken) * sums.role_links_back[from]
                                 : 0;
    for (std::size_t k = 0; k < kLoads; ++k) {
      out[roles.first].a[k] += as_sender.a[k] + link * receives.a[k];
      out[roles.first].g[k] += as_sender.g[k];
      out[roles.second].a[k] += as_receiver.a[k] + link * sends.a[k];
      out[roles.second].g[k] += as_receiver.g[k];
    }
  }
}

// For the loads with the numbers from `first` to `last`.
template <std::size_t kLoads>
void add_some_links(const PanelSweep& sweep, const PanelCurvature& sums,
                    const std::vector<Vector>& loads, const std::size_t* first,
                    const std::size_t* last, double taken,
                    std::vector<Vector>& out) {
  const std::size_t points = sweep.tracks().points.size();
  std::vector<AtPoint<kLoads>> given(points), found(points);
  for (std::size_t i = 0; i < points; ++i) {
    for (std::size_t k = 0; first + k < last; ++k) {
      given[i].a[k] = pair_at(loads[first[k]], i).a;
      given[i].g[k] = pair_at(loads[first[k]], i).g;
    }
  }
  add_links(sweep, sums, given.data(), taken, found.data());
  for (std::size_t i = 0; i < points; ++i) {
    for (std::size_t k = 0; first + k < last; ++k)
      add_at(out[first[k]], i, {found[i].a[k], found[i].g[k]});
  }
}

}  // namespace

void add_listed_products(const PanelSweep& sweep, const PanelCurvature& sums,
                         const std::vector<Vector>& loads, bool takes_back,
                         std::vector<Vector>& out) {
  const std::size_t points = sweep.tracks().points.size();
  std::vector<std::size_t> felt;
  for (std::size_t k = 0; k < loads.size(); ++k) {
    if (!is_zero(loads[k].data(), points) ||
        !is_zero(&loads[k][loads[k].size() / 2], points))
      felt.push_back(k);
  }
  const double taken = takes_back ? 1 : 0;
  sweep.tracks().workers.each(
      (felt.size() + kLoadsInLine - 1) / kLoadsInLine,
      6.0 * sweep.listing().size(), [&](std::size_t k) {
        const std::size_t* first = &felt[k * kLoadsInLine];
        const std::size_t count =
            std::min(kLoadsInLine, felt.size() - k * kLoadsInLine);
        if (count == 1)
          return add_some_links<1>(sweep, sums, loads, first, first + 1, taken,
                                   out);
        if (count == 2)
          return add_some_links<2>(sweep, sums, loads, first, first + 2, taken,
                                   out);
        add_some_links<kLoadsInLine>(sweep, sums, loads, first, first + count,
                                     taken, out);
      });
}

void add_listed_matrix(const PanelSweep& sweep, const PanelCurvature& sums,
                       Vector& out) {
  const Tracks& tracks = sweep.tracks();
  const auto add = [&](std::size_t i, std::size_t j, const Block& block) {
    add_block(out, tracks.points.slots(), i, j, block);
    add_block(out, tracks.points.slots(), j, i, transposed(block));
  };
  for (const int from : tracks.roster.nodes[0]) {
    sweep.listing().each(from, [&](std::size_t number, int to, Listing::Spans) {
      const double* link = &sums.links[number * sums.link_width];
      const std::array<PointPair, 2> ties{tracks.roster.dyad(from, to),
                                          tracks.roster.dyad(to, from)};
      for (std::size_t tie = 0; tie < (tracks.panel.is_joint ? 2 : 1); ++tie) {
        const Pair own = variances(link, tie, 0);
        add(ties[tie].first, ties[tie].second, {own.a, 0, 0, own.g});
      }
      if (!tracks.panel.is_joint) return;
      for (const std::size_t i : {ties[0].first, ties[0].second}) {
        for (const std::size_t j : {ties[1].first, ties[1].second})
          add(i, j, covariances(link, 0));
      }
    });
  }
}

// The bulk has only dyads that were absent before.
void add_bulk_products(const PanelSweep& sweep,
                       const std::vector<Vector>& loads,
                       std::vector<Vector>& out) {
  const Tracks& tracks = sweep.tracks();
  const std::size_t points = tracks.points.size();
  std::vector<std::size_t> felt;
  for (std::size_t k = 0; k < loads.size(); ++k) {
    if (!sweep.blocks().empty() && !is_zero(loads[k].data(), points))
      felt.push_back(k);
  }
  const std::size_t count = felt.size();
  if (count == 0) return;
  Vector by_point(points * count);
  PartnerSums::Requests requests;
  for (std::size_t k = 0; k < count; ++k) {
    for (std::size_t i = 0; i < points; ++i)
      by_point[i * count + k] = loads[felt[k]][i];
    if (!tracks.panel.is_joint) requests.push_back({kCovariance, k, k});
    for (std::size_t e = 0; tracks.panel.is_joint && e < 4; ++e)
      requests.push_back({covariance_of(e / 2, e % 2), (1 - e % 2) * count + k,
                          e / 2 * count + k});
  }
  const std::size_t steps = sweep.blocks().size();
  const double work =
      1.0 * steps * tracks.panel.nodes * tracks.events() * count;
  std::vector<Vector> pieces(work < 1e4 ? 1 : work < 1e6 ? 2 : 4);
  tracks.workers.each(
      pieces.size(), kNodeNanoseconds * work / pieces.size(),
      [&](std::size_t k) {
        pieces[k].resize(by_point.size());
        PartnerSums sums(tracks);
        for (std::size_t t = k; t < steps; t += pieces.size()) {
          for (const BulkBlock& block : sweep.blocks()[t]) {
            for (std::size_t side = 0; side < block.sides(); ++side)
              sums.add(
                  block, side,
                  {&tracks.roster, by_point.data(), pieces[k].data(), count},
                  requests);
          }
          tracks.workers.check_in();
        }
      });
  for (std::size_t k = 1; k < pieces.size(); ++k)
    add_scaled(pieces[0], 1, pieces[k]);
  for (std::size_t k = 0; k < count; ++k) {
    for (std::size_t i = 0; i < points; ++i)
      out[felt[k]][i] += pieces[0][i * count + k];
  }
}

void add_feature_product(const Tracks& tracks, const PanelCurvature& sums,
                         const Vector& load, Vector& out) {
  const std::size_t points = tracks.points.size();
  const std::size_t count = tracks.points.features;
  if (count == 0) return;
  const std::size_t width = 2 * count;
  const auto slot_of = [&](std::size_t f) {
    return points + f + (f < count ? 0 : points);
  };
  const auto unit = [&](std::size_t f) {
    return 1 / tracks.panel.scale[f % count];
  };
  Vector found(width);
  if (!is_zero(load.data(), points) ||
      !is_zero(&load[load.size() / 2], points)) {
    Vector padded = load;
    padded.resize(padded_rows(load.size()));
    std::vector<const double*> columns;
    columns.reserve(width);
    for (const Vector& column : sums.feature_columns)
      columns.push_back(column.data());
    const double* given = padded.data();
    tracks.kernel.dots({columns.data(), width}, {&given, 1}, load.size(),
                       found.data());
  }
  for (std::size_t f = 0; f < width; ++f) {
    const double amount = unit(f) * load[slot_of(f)];
    if (amount == 0) continue;
    add_scaled(out, amount, sums.feature_columns[f]);
    for (std::size_t other = 0; other < width; ++other) {
      if (other % count != f % count)
        found[other] += amount * sums.among_features[other + width * f];
    }
  }
  for (std::size_t f = 0; f < width; ++f) out[slot_of(f)] += unit(f) * found[f];
}

}  // namespace dynmaxent
