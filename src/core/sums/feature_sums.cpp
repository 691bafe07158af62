#include "core/sums/feature_sums.h"

#include <algorithm>
#include <utility>

namespace dynmaxent {

void FeatureTally::credit(int feature, int other, double scale) {
  // The newest totals are the likeliest to come up again.
  auto total = std::find_if(
      totals_.rbegin(), totals_.rend(), [=](const FeatureTotal& known) {
        return known.feature == feature && known.other == other;
      });
  if (total == totals_.rend()) {
    totals_.push_back({feature, other, {}});
    total = totals_.rbegin();
  }
  for (std::size_t k = 0; k < kMaxWidth; ++k) {
    total->values[k] += scale * run_[k];
  }
}

void FeatureTally::close_run() {
  for (std::size_t t = 0; t < current_.size(); ++t) {
    const Feature x = current_[t];
    if (!x.exists()) continue;
    credit(x.index, -1, x.value);
    for (std::size_t k = 0; k <= t; ++k) {
      const Feature y = current_[k];
      if (y.exists()) credit(x.index, y.index, x.value * y.value);
    }
  }
  run_ = {};
}

std::vector<FeatureTotal> FeatureTally::take() {
  close_run();
  current_.clear();
  return std::exchange(totals_, {});
}

FeatureSums::FeatureSums(const Points& points, Quantity quantity)
    : points_(points),
      quantity_(quantity),
      means_(points.pair_features()),
      between_(points.pair_features() * points.pair_features()) {}

void FeatureSums::add(std::size_t point, double scale,
                      const FeatureTotal& total) {
  if (quantity_ == Quantity::kLogPartition) return;
  const double* upper = &total.values[block_offset(quantity_)];
  // Each dyad is met from both its ends.
  const double dyads = scale * points_.weight[point] / 2;
  if (total.other >= 0) {
    const auto [low, high] = std::minmax(total.feature, total.other);
    Block& block = between_[low * means_.size() + high];
    block = block + dyads * symmetric(upper);
    return;
  }
  Pair& mean = means_[total.feature];
  mean = mean + dyads * Pair{total.values[0], total.values[1]};
  // Listed dyads come one by one, and mostly share their point's last link.
  const auto feature = static_cast<unsigned>(total.feature);
  if (links_until_.empty()) links_until_.resize(points_.size());
  std::size_t& until = links_until_[point];
  if (until == 0 || links_[until - 1].feature != feature) {
    links_.push_back({static_cast<unsigned>(point), feature, {}});
    until = links_.size();
  }
  for (std::size_t k = 0; k < 3; ++k)
    links_[until - 1].block[k] += scale * upper[k];
}

void FeatureSums::append_to(Vector& sums) const {
  for (std::size_t f = 0; f < means_.size(); ++f) {
    const Block& own = between(f, f);
    const std::array<double, kMaxWidth> all{means_[f].a, means_[f].g, own.aa,
                                            own.ag, own.gg};
    sums.insert(sums.end(), all.end() - width(quantity_), all.end());
  }
}

void FeatureSums::multiply(const Vector& load, Vector& out) const {
  each_link([&](std::size_t row, std::size_t column, const Block& block) {
    add_at(out, row, block * pair_at(load, column));
  });
}

}  // namespace dynmaxent
