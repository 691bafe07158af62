#include "core/sums/proxies.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/sums/chebyshev.h"

namespace dynmaxent {
namespace {

constexpr std::size_t kPatchSize = 1024;

// Maps an interval onto [-1, 1].
double on_unit_scale(const Interval& side, double x) {
  return side.radius() == 0 ? 0 : (x - side.centre()) / side.radius();
}

double chebyshev_point(const Interval& side, int k, int order) {
  return side.centre() + side.radius() * std::cos(chebyshev_angle(k, order));
}

Pair proxy_position(const Box& box, const Array<Site>& sites, int k) {
  if (!box.interpolated()) return sites[box.region.sites.begin + k].at;
  return {chebyshev_point(box.region.a, k / box.order_g, box.order_a),
          chebyshev_point(box.region.g, k % box.order_g, box.order_g)};
}

}  // namespace

void Proxies::Sources::add(const Region& region, Pair at, std::size_t place) {
  a.push_back(on_unit_scale(region.a, at.a));
  g.push_back(on_unit_scale(region.g, at.g));
  index.push_back(static_cast<unsigned>(place));
}

void Proxies::Sources::reserve(std::size_t count) {
  a.reserve(count + kPatchLanes);
  g.reserve(count + kPatchLanes);
  index.reserve(count);
}

// The kernels read past the end of a batch.
void Proxies::Sources::pad() {
  a.resize(a.size() + kPatchLanes);
  g.resize(g.size() + kPatchLanes);
}

template <typename Work>
void Proxies::each_box(Order order, std::size_t fields, Work work) const {
  for (std::size_t done = 0; done < levels_.size(); ++done) {
    const std::vector<std::size_t>& level =
        levels_[order == Order::kParentsFirst ? done
                                              : levels_.size() - 1 - done];
    double sites = 0;
    for (std::size_t box : level) sites += boxes_[box].region.sites.size();
    machine_.workers.each(
        level.size() * fields,
        20 * sites / std::max<std::size_t>(level.size(), 1),
        [&](std::size_t k) { work(level[k / fields], k % fields); });
  }
}

template <typename Work>
void Proxies::each_patch(const Box& box, Batch some, Work work) const {
  const Sources& sources = some.sources;
  for (std::size_t done = 0; done < some.count; done += kPatchSize) {
    const std::size_t count = std::min(kPatchSize, some.count - done);
    const std::size_t at = some.first + done;
    const std::size_t whole =
        (count + kPatchLanes - 1) / kPatchLanes * kPatchLanes;
    work(Patch{&sources.a[at], &sources.g[at], whole, box.order_a, box.order_g},
         &sources.index[at], count);
  }
}

void Proxies::to_proxies(const Box& box, Batch some, const double* from,
                         double sign, double* to) const {
  if (!box.interpolated()) {
    for (std::size_t k = some.first; k < some.first + some.count; ++k)
      to[k] += sign * from[some.sources.index[k]];
    return;
  }
  Grid series{};
  each_patch(box, some,
             [&](const Patch& patch, const unsigned* index, std::size_t count) {
               alignas(64) double load[kPatchSize];
               for (std::size_t k = 0; k < count; ++k) load[k] = from[index[k]];
               std::fill(load + count, load + patch.count, 0.0);
               machine_.kernel.project(patch, load, series.data());
             });
  const Grid weights = transformed(series, box.order_a, box.order_g, true);
  for (std::size_t k = 0; k < box.proxies(); ++k) to[k] += sign * weights[k];
}

void Proxies::from_proxies(const Box& box, Batch some, const double* from,
                           std::size_t fields, double sign, double* to) const {
  if (!box.interpolated()) {
    for (std::size_t k = some.first; k < some.first + some.count; ++k) {
      for (std::size_t field = 0; field < fields; ++field)
        to[some.sources.index[k] * fields + field] +=
            sign * from[k * fields + field];
    }
    return;
  }
  std::array<Grid, kMaxWidth> series;
  for (std::size_t field = 0; field < fields; ++field) {
    Grid values{};
    for (std::size_t k = 0; k < box.proxies(); ++k)
      values[k] = sign * from[k * fields + field];
    series[field] = transformed(values, box.order_a, box.order_g, false);
  }
  each_patch(box, some,
             [&](const Patch& patch, const unsigned* index, std::size_t count) {
               alignas(64) double out[kPatchSize];
               for (std::size_t field = 0; field < fields; ++field) {
                 machine_.kernel.evaluate(patch, series[field].data(), out);
                 for (std::size_t k = 0; k < count; ++k)
                   to[index[k] * fields + field] += out[k];
               }
             });
}

void Proxies::hand_up(std::size_t box, const double* load,
                      double* coarse) const {
  to_proxies(boxes_[box], all_of(box),
             boxes_[box].children.empty() ? load : coarse, 1,
             coarse + first_proxy_[box]);
}

void Proxies::hand_down(std::size_t box, std::size_t fields, double* coarse,
                        double* out) const {
  from_proxies(boxes_[box], all_of(box), coarse + first_proxy_[box] * fields,
               fields, 1, boxes_[box].children.empty() ? out : coarse);
}

// Calls work(tick, sign, batch) for the sites that come (1) or go (-1) at a
// tick.
template <typename Work>
void Proxies::each_tick(std::size_t box, const Presence& presence,
                        Work work) const {
  const Region& region = boxes_[box].region;
  const auto each_move = [&](auto visit) {
    for (std::size_t k = region.sites.begin; k < region.sites.end; ++k) {
      for (const Presence::Stay stay : presence.stays(sites_[k].index)) {
        visit(2 * std::size_t(stay.begin), k);
        visit(2 * std::size_t(stay.end) + 1, k);
      }
    }
  };
  const auto sign = [](std::size_t move) { return move % 2 == 0 ? 1.0 : -1.0; };
  if (!boxes_[box].interpolated()) {
    return each_move([&](std::size_t move, std::size_t k) {
      work(move / 2, sign(move),
           Batch{sources_[box], k - region.sites.begin, 1});
    });
  }
  std::vector<std::size_t> starts(2 * presence.epochs() + 4);
  each_move([&](std::size_t move, std::size_t) { ++starts[move + 2]; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<std::size_t> sorted(starts.back());
  each_move(
      [&](std::size_t move, std::size_t k) { sorted[starts[move + 1]++] = k; });
  // Nothing follows the last tick.
  sorted.resize(starts[2 * presence.epochs()]);
  Sources moving;
  moving.reserve(sorted.size());
  for (const std::size_t k : sorted)
    moving.add(region, sites_[k].at, sites_[k].index);
  moving.pad();
  for (std::size_t move = 0; move < 2 * presence.epochs(); ++move) {
    const std::size_t count = starts[move + 1] - starts[move];
    if (count > 0)
      work(move / 2, sign(move), Batch{moving, starts[move], count});
  }
}

void Proxies::find_sources(std::size_t box) {
  const Region& region = boxes_[box].region;
  Sources& sources = sources_[box];
  for (const std::size_t child : boxes_[box].children) {
    for (std::size_t k = 0; k < boxes_[child].proxies(); ++k) {
      const std::size_t proxy = first_proxy_[child] + k;
      sources.add(region, pair_at(positions_, proxy), proxy);
    }
  }
  if (boxes_[box].children.empty()) {
    sources.reserve(region.sites.size());
    for (std::size_t k = region.sites.begin; k < region.sites.end; ++k)
      sources.add(region, sites_[k].at, sites_[k].index);
  }
  sources.pad();
}

// Each box gets a whole number of the kernels' lanes; the rest weigh nothing.
void Proxies::lay_out(const Points& points) {
  proxies_.two_sided = points.two_sided;
  first_proxy_.assign(1, 0);
  for (std::size_t k = 0; k < boxes_.size(); ++k) {
    const Box& box = boxes_[k];
    first_proxy_.push_back(first_proxy_.back() + padded(box.proxies()));
    proxies_.list_of.resize(first_proxy_.back(), static_cast<int>(k));
    if (box.region.sites.end <= points.split)
      proxies_.split = first_proxy_.back();
    levels_.resize(std::max<std::size_t>(levels_.size(), box.level + 1));
    levels_[box.level].push_back(k);
  }
  for (const Box& box : boxes_) {
    std::vector<Range>& ranges = proxies_.partner_lists.emplace_back();
    for (std::size_t partner : box.partners) {
      if (ranges.empty() || ranges.back().end != first_proxy_[partner]) {
        ranges.push_back({first_proxy_[partner], 0});
      }
      ranges.back().end = first_proxy_[partner + 1];
    }
  }
  proxies_.weight.resize(first_proxy_.back());
}

Proxies::Proxies(const Points& points, const Vector& theta, double tolerance,
                 double crease_shift, Machine machine)
    : machine_(machine),
      sites_(sites_of(theta)),
      boxes_(cover_with_boxes(sites_, points, tolerance, crease_shift)) {
  lay_out(points);
  positions_.resize(2 * proxies_.size());
  sources_.resize(boxes_.size());
  each_box(Order::kChildrenFirst, 1, [&](std::size_t k, std::size_t) {
    const Box& box = boxes_[k];
    for (std::size_t at = 0; at < padded(box.proxies()); ++at) {
      add_at(positions_, first_proxy_[k] + at,
             proxy_position(box, sites_, static_cast<int>(at % box.proxies())));
    }
    find_sources(k);
    hand_up(k, points.weight.data(), proxies_.weight.data());
  });
}

Vector Proxies::interpolated(Vector coarse, std::size_t fields) const {
  Vector out(sites_.size() * fields);
  each_box(Order::kParentsFirst, 1, [&](std::size_t k, std::size_t) {
    hand_down(k, fields, coarse.data(), out.data());
  });
  return out;
}

Vector Proxies::coarsened(const Vector& load) const {
  const std::size_t m = proxies_.size();
  Vector coarse(2 * m);
  each_box(Order::kChildrenFirst, 2, [&](std::size_t k, std::size_t field) {
    hand_up(k, &load[field * sites_.size()], &coarse[field * m]);
  });
  return coarse;
}

Vector Proxies::refined(Vector coarse) const {
  Vector out(2 * sites_.size());
  each_box(Order::kParentsFirst, 2, [&](std::size_t k, std::size_t field) {
    hand_down(k, 1, &coarse[field * proxies_.size()],
              &out[field * sites_.size()]);
  });
  return out;
}

Vector Proxies::coarsened(const Vector& load, const Presence& presence) const {
  const std::size_t epochs = presence.epochs();
  const std::size_t fields = load.size() / sites_.size();
  Vector coarse(proxies_.size() * fields * epochs);
  each_box(Order::kParentsFirst, fields, [&](std::size_t k, std::size_t field) {
    const Box& box = boxes_[k];
    const std::size_t count = box.proxies();
    std::vector<double> changes(count * epochs);
    each_tick(k, presence, [&](std::size_t tick, double sign, Batch some) {
      if (tick < epochs)
        to_proxies(box, some, &load[field * sites_.size()], sign,
                   &changes[tick * count]);
    });
    for (std::size_t m = 0; m < count; ++m) {
      double* row = &coarse[((first_proxy_[k] + m) * fields + field) * epochs];
      double now = 0;
      for (std::size_t t = 0; t < epochs; ++t) {
        now += changes[t * count + m];
        row[t] = presence.share(t) * now;
      }
    }
  });
  return coarse;
}

void Proxies::add_interpolated(const Vector& coarse, std::size_t fields,
                               const Presence& presence, Vector& out) const {
  const std::size_t epochs = presence.epochs();
  each_box(Order::kParentsFirst, 1, [&](std::size_t k, std::size_t) {
    const Box& box = boxes_[k];
    const std::size_t count = box.proxies() * fields;
    // What is still to come after each tick.
    std::vector<double> ahead(count * epochs);
    for (std::size_t m = 0; m < count; ++m) {
      const double* row = &coarse[(first_proxy_[k] * fields + m) * epochs];
      double total = 0;
      for (std::size_t t = epochs; t-- > 0;)
        ahead[t * count + m] = total += row[t];
    }
    each_tick(k, presence, [&](std::size_t tick, double sign, Batch some) {
      if (tick < epochs)
        from_proxies(box, some, &ahead[tick * count], fields, sign, out.data());
    });
  });
}

}  // namespace dynmaxent
