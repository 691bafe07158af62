#include "core/sums/stay_proxies.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "core/support/product.h"

namespace dynmaxent {
namespace {

double sign_of(std::size_t move) { return move % 2 == 0 ? 1 : -1; }

// As transformed(), for a grid with a run of epochs in each cell.
Vector transformed_runs(const Box& box, Vector grid, bool adjoint) {
  if (!box.interpolated()) return grid;
  const auto along = [&](int order, std::size_t run) {
    const std::size_t n = order;
    const Strided table{cosine_transform(order).data(), adjoint ? n : 1,
                        adjoint ? 1 : n};
    Vector out(grid.size());
    for (std::size_t at = 0; at < grid.size(); at += n * run)
      add_product(1, {&grid[at], 1, run}, table, {run, n, n}, &out[at], run);
    grid = std::move(out);
  };
  const std::size_t row = grid.size() / box.order_a;
  along(box.order_a, row);
  along(box.order_g, row / box.order_g);
  return grid;
}

}  // namespace

StayProxies::StayProxies(const Proxies& proxies, const Presence& presence)
    : proxies_(proxies), moves_(proxies.boxes_.size()) {
  for (std::size_t t = 0; t < presence.epochs(); ++t)
    shares_.push_back(presence.share(t));
  proxies.each_box(
      Proxies::Order::kParentsFirst, 1,
      [&](std::size_t k, std::size_t /*field*/) { sort_moves(k, presence); });
}

void StayProxies::sort_moves(std::size_t index, const Presence& presence) {
  const Box& box = proxies_.boxes_[index];
  const Range members = box.region.sites;
  std::vector<std::pair<std::size_t, std::size_t>> found;
  for (std::size_t k = members.begin; k < members.end; ++k) {
    for (const Presence::Stay stay : presence.stays(proxies_.sites_[k].index)) {
      found.emplace_back(2 * stay.begin, k);
      // Nothing follows the last tick.
      const std::size_t end = stay.end;
      if (end < epochs()) found.emplace_back(2 * end + 1, k);
    }
  }
  auto& [sources, starts] = moves_[index];
  starts.resize(2 * epochs() + 2);
  for (const auto& [move, site] : found) ++starts[move + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<std::size_t> sorted(found.size());
  for (const auto& [move, site] : found) sorted[starts[move + 1]++] = site;
  sources.reserve(sorted.size());
  for (const std::size_t k : sorted) {
    const Site& site = proxies_.sites_[k];
    sources.add(box.region, site.at,
                box.interpolated() ? site.index : k - members.begin);
  }
  sources.pad();
}

// By how much the box's Chebyshev sums, or its sites' loads, change at each
// tick.
Vector StayProxies::changes(std::size_t index, const double* load) const {
  const Box& box = proxies_.boxes_[index];
  const Moves& moves = moves_[index];
  Vector out(box.proxies() * epochs());
  Grid sums;
  for (std::size_t move = 0; move < 2 * epochs(); ++move) {
    const Range some = moves.at(move);
    if (some.size() == 0) continue;
    double* at_tick = &out[move / 2];
    if (box.interpolated()) {
      std::fill_n(sums.begin(), box.proxies(), 0.0);
      proxies_.project(box, moves.sources, some, load, sums);
      for (std::size_t m = 0; m < box.proxies(); ++m)
        at_tick[m * epochs()] += sign_of(move) * sums[m];
      continue;
    }
    for (std::size_t k = some.begin; k < some.end; ++k) {
      const std::size_t m = moves.sources.index[k];
      at_tick[m * epochs()] +=
          sign_of(move) * load[proxies_.sources_[index].index[m]];
    }
  }
  return out;
}

Vector StayProxies::coarsened(const Vector& load) const {
  const std::size_t sites = proxies_.sites_.size();
  const std::size_t fields = load.size() / sites;
  Vector coarse(proxies_.points().size() * fields * epochs());
  const auto hand_up = [&](std::size_t k, std::size_t field) {
    const Box& box = proxies_.boxes_[k];
    const Vector change =
        transformed_runs(box, changes(k, &load[field * sites]), true);
    for (std::size_t m = 0; m < box.proxies(); ++m) {
      const std::size_t row = (proxies_.first_proxy_[k] + m) * fields + field;
      double now = 0;
      for (std::size_t t = 0; t < epochs(); ++t) {
        now += change[m * epochs() + t];
        coarse[row * epochs() + t] = shares_[t] * now;
      }
    }
  };
  proxies_.each_box(Proxies::Order::kParentsFirst, fields, hand_up);
  return coarse;
}

// `ahead` has, for each field, what is still to come after each tick.
void StayProxies::hand_down(std::size_t index, const std::vector<Vector>& ahead,
                            double* out) const {
  const Box& box = proxies_.boxes_[index];
  const Moves& moves = moves_[index];
  const std::size_t fields = ahead.size();
  std::array<Grid, kMaxWidth> series{};
  for (std::size_t move = 0; move < 2 * epochs(); ++move) {
    const Range some = moves.at(move);
    if (some.size() == 0) continue;
    const auto value = [&](std::size_t field, std::size_t m) {
      return sign_of(move) * ahead[field][m * epochs() + move / 2];
    };
    if (box.interpolated()) {
      for (std::size_t field = 0; field < fields; ++field) {
        for (std::size_t m = 0; m < box.proxies(); ++m)
          series[field][m] = value(field, m);
      }
      proxies_.evaluate(box, moves.sources, some, series.data(), fields, out);
      continue;
    }
    for (std::size_t k = some.begin; k < some.end; ++k) {
      const std::size_t m = moves.sources.index[k];
      const std::size_t site = proxies_.sources_[index].index[m];
      for (std::size_t field = 0; field < fields; ++field)
        out[site * fields + field] += value(field, m);
    }
  }
}

void StayProxies::add_interpolated(const Vector& coarse, std::size_t fields,
                                   Vector& out) const {
  const auto work = [&](std::size_t k, std::size_t /*field*/) {
    const Box& box = proxies_.boxes_[k];
    std::vector<Vector> ahead;
    for (std::size_t field = 0; field < fields; ++field) {
      Vector totals(box.proxies() * epochs());
      for (std::size_t m = 0; m < box.proxies(); ++m) {
        const std::size_t row = (proxies_.first_proxy_[k] + m) * fields + field;
        double total = 0;
        for (std::size_t t = epochs(); t-- > 0;)
          totals[m * epochs() + t] = total += coarse[row * epochs() + t];
      }
      ahead.push_back(transformed_runs(box, std::move(totals), false));
    }
    hand_down(k, ahead, out.data());
  };
  proxies_.each_box(Proxies::Order::kParentsFirst, 1, work);
}

}  // namespace dynmaxent
