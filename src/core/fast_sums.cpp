#include "fast_sums.h"

#include <algorithm>
#include <cmath>

#include "chebyshev.h"

namespace dynmaxent {
namespace {

constexpr std::size_t kPatchSize = 1024;

double to_unit(const Interval& side, double x) {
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

FastSums::FastSums(const Points& points, const Sampling& sampling,
                   Machine machine, const DirectSums& exact)
    : points_(points), sampling_(sampling), machine_(machine), exact_(exact) {}

template <typename Work>
void FastSums::each_box(std::size_t fields, Work work) const {
  machine_.workers.each(
      boxes_.size() * fields, 20.0 * points_.size() / boxes_.size(),
      [&](std::size_t k) { work(boxes_[k / fields], k % fields); });
}

template <typename Work>
void FastSums::each_patch(const Box& box, Work work) const {
  const Range sites = box.region.sites;
  for (std::size_t at = sites.begin; at < sites.end; at += kPatchSize) {
    const std::size_t count = std::min(kPatchSize, sites.end - at);
    work(Patch{&scaled_a_[at], &scaled_g_[at], padded(count), box.order_a,
               box.order_g},
         &order_[at], count);
  }
}

void FastSums::to_proxies(const Box& box, const double* from,
                          double* to) const {
  if (!box.interpolated()) {
    for (std::size_t k = 0; k < box.proxies(); ++k) {
      to[box.first_proxy + k] = from[order_[box.region.sites.begin + k]];
    }
    return;
  }
  Grid series{};
  each_patch(box, [&](const Patch& patch, const std::size_t* index,
                      std::size_t count) {
    double load[kPatchSize];
    for (std::size_t k = 0; k < count; ++k) load[k] = from[index[k]];
    std::fill(load + count, load + patch.count, 0.0);
    machine_.kernel.project(patch, load, series.data());
  });
  const Grid weights = transformed(series, box.order_a, box.order_g, true);
  std::copy_n(weights.begin(), box.proxies(), to + box.first_proxy);
}

void FastSums::from_proxies(const Box& box, Field<const double> from,
                            Field<double> to) const {
  if (!box.interpolated()) {
    for (std::size_t k = 0; k < box.proxies(); ++k) {
      to[order_[box.region.sites.begin + k]] = from[box.first_proxy + k];
    }
    return;
  }
  Grid values{};
  for (std::size_t k = 0; k < box.proxies(); ++k) {
    values[k] = from[box.first_proxy + k];
  }
  const Grid series = transformed(values, box.order_a, box.order_g, false);
  each_patch(box, [&](const Patch& patch, const std::size_t* index,
                      std::size_t count) {
    double out[kPatchSize];
    machine_.kernel.evaluate(patch, series.data(), out);
    for (std::size_t k = 0; k < count; ++k) to[index[k]] = out[k];
  });
}

void FastSums::place(const Vector& theta, double tolerance) {
  Array<Site> sites = sites_of(theta);
  boxes_ = cover_with_boxes(sites, points_, tolerance);
  const std::size_t count = boxes_.back().first_proxy + boxes_.back().proxies();
  order_.resize(sites.size());
  // A box's last patch reads on into the next box, with zero loads.
  scaled_a_.resize(sites.size() + kLanes);
  scaled_g_.resize(sites.size() + kLanes);
  Vector positions(2 * count);
  each_box(1, [&](const Box& box, std::size_t) {
    const Region& region = box.region;
    for (std::size_t i = region.sites.begin; i < region.sites.end; ++i) {
      order_[i] = sites[i].index;
      const bool used = box.interpolated();
      scaled_a_[i] = used ? to_unit(region.a, sites[i].at.a) : 0;
      scaled_g_[i] = used ? to_unit(region.g, sites[i].at.g) : 0;
    }
    for (std::size_t k = 0; k < box.proxies(); ++k) {
      add_at(positions, box.first_proxy + k,
             proxy_position(box, sites, static_cast<int>(k)));
    }
  });
  proxy_sums_.reset();
  proxies_.weight.assign(count, 0);
  proxies_.two_sided = points_.two_sided;
  proxies_.split = 0;
  for (const Box& box : boxes_) {
    if (box.region.sites.end <= points_.split) proxies_.split += box.proxies();
  }
  each_box(1, [&](const Box& box, std::size_t) {
    to_proxies(box, points_.weight.data(), proxies_.weight.data());
  });
  proxy_sums_.emplace(proxies_, sampling_, machine_);
  proxy_sums_->place(positions);
  for (Vector& terms : self_terms_) terms.clear();
}

const Vector& FastSums::self_terms(Quantity quantity) const {
  Vector& terms = self_terms_[static_cast<std::size_t>(quantity)];
  if (terms.empty()) terms = exact_.self_terms(quantity);
  return terms;
}

Vector FastSums::sum(Quantity quantity) const {
  const std::size_t fields = width(quantity);
  const Vector coarse = proxy_sums_->sum(quantity);
  Vector out(points_.size() * fields);
  // A box's fields share cache lines, so one thread writes them all.
  each_box(1, [&](const Box& box, std::size_t) {
    for (std::size_t field = 0; field < fields; ++field) {
      from_proxies(box, {&coarse[field], fields}, {&out[field], fields});
    }
  });
  const Vector& own = self_terms(quantity);
  machine_.workers.each(out.size(), 1,
                        [&](std::size_t k) { out[k] -= own[k]; });
  return out;
}

Vector FastSums::multiply(Quantity quantity, const Vector& load) const {
  const std::size_t n = points_.size();
  const std::size_t m = proxies_.size();
  Vector coarse(2 * m);
  each_box(2, [&](const Box& box, std::size_t field) {
    to_proxies(box, &load[field * n], &coarse[field * m]);
  });
  coarse = proxy_sums_->multiply(quantity, coarse);
  Vector out(2 * n);
  each_box(2, [&](const Box& box, std::size_t field) {
    from_proxies(box, {&coarse[field * m], 1}, {&out[field * n], 1});
  });
  const double* blocks = &self_terms(quantity)[block_offset(quantity)];
  machine_.workers.each(n, 4, [&](std::size_t i) {
    const int self = points_.self[i];
    if (self < 0 || points_.weight[self] == 0) return;
    const Pair own = (-1 / points_.weight[self]) * pair_at(load, self);
    add_at(out, i, symmetric(blocks + i * width(quantity)) * own);
  });
  return out;
}

}  // namespace dynmaxent
