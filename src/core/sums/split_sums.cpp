#include "core/sums/split_sums.h"

#include <algorithm>
#include <iterator>
#include <utility>
#include <vector>

#include "core/sums/observed_pairs.h"

namespace dynmaxent {
namespace {

// A feature that makes ties rarer by more than this leaves little of the parts
// that it corrects.
constexpr double kMildShift = 1.5;

}  // namespace

SplitSums::SplitSums(const Points& points, const Sampling& sampling,
                     Machine machine, double few_partners)
    : points_(points),
      sampling_(sampling),
      bulk_sampling_(sampling),
      machine_(machine),
      partition_(points, Partition::Overlap::kSigned, few_partners) {
  bulk_sampling_.exposure = sampling.exposure.without_dyad_gaps();
  const std::vector<PointPair> missing =
      missing_pairs(points, sampling.exposure);
  std::vector<PointPair> listed;
  std::set_union(missing.begin(), missing.end(), partition_.listed.begin(),
                 partition_.listed.end(), std::back_inserter(listed));
  partition_.listed = std::move(listed);
  for (const Part& part : partition_.parts) {
    PartSums& sums = parts_.emplace_back(part, bulk_sampling_, machine);
    if (part.points.terms.empty() &&
        part.points.mean_partners() > few_partners) {
      sums.fast.emplace(part.points, bulk_sampling_, machine, sums.direct);
    }
  }
}

SplitSums::SplitSums(const Points& points, const Sampling& sampling,
                     Machine machine, std::vector<PointPair> only)
    : points_(points), sampling_(sampling), machine_(machine) {
  partition_.listed = std::move(only);
}

void SplitSums::place(const Vector& theta, double tolerance) {
  theta_ = theta;
  is_well_conditioned_ = true;
  for (std::size_t f = 0; f < points_.pair_features() && parts_.size() > 1;
       ++f) {
    const Pair shift = pair_at(theta, points_.size() + f);
    if (std::max(shift.a, 0.0) + std::max(shift.g, 0.0) > kMildShift)
      is_well_conditioned_ = false;
  }
  for (PartSums& sums : parts_) {
    const Vector local = sums.part.parameters(theta, points_.size());
    sums.direct.place(local);
    if (sums.fast) sums.fast->place(local, tolerance);
  }
}

void SplitSums::add_part(const PartSums& sums, Quantity quantity, Vector& out,
                         FeatureSums& features) const {
  const Part& part = sums.part;
  const std::size_t fields = width(quantity);
  DirectSums::Totals varying;
  const Vector rows = sums.fast ? sums.fast->sum(quantity)
                                : sums.direct.sum(quantity, &varying);
  for (std::size_t i = 0; i < part.member.size(); ++i) {
    const std::size_t point = part.member[i];
    FeatureTotal row{-1, -1, {}};
    for (std::size_t k = 0; k < fields; ++k) {
      row.values[k] = rows[i * fields + k];
      out[point * fields + k] += part.sign * row.values[k];
    }
    for (const int f : part.constant) {
      features.add(point, part.sign, {f, -1, row.values});
      for (const int other : part.constant) {
        if (other <= f) features.add(point, part.sign, {f, other, row.values});
      }
    }
    if (varying.empty()) continue;
    for (const FeatureTotal& total : varying[i]) {
      features.add(point, part.sign, total);
      if (total.other >= 0) continue;
      for (const int f : part.constant) {
        features.add(point, part.sign, {total.feature, f, total.values});
      }
    }
  }
}

void SplitSums::correct_listed(Quantity quantity, Vector& out,
                               FeatureSums& features) const {
  const std::vector<PointPair>& listed = partition_.listed;
  const std::size_t fields = width(quantity);
  // Each dyad as it is, and as the parts counted it.
  const std::array<const PairTerms*, 2> views{&points_.terms,
                                              &partition_.bulk_terms};
  const std::size_t ways = parts_.empty() ? 1 : 2;
  Array<std::array<double, kMaxWidth>> values(ways * listed.size());
  const bool observes = needs_stretches(quantity) || shares_.empty();
  shares_.resize(values.size());
  machine_.workers.run(
      values.size(), 100, [&](std::size_t begin, std::size_t end) {
        std::vector<Stretch> stretches;
        for (std::size_t k = begin; k < end; ++k) {
          const auto [i, j] = listed[k / ways];
          const Sampling& sampling = k % ways == 0 ? sampling_ : bulk_sampling_;
          if (observes || sampling.timeline)
            shares_[k] =
                sampling.observe(points_.node[i], points_.node[j], stretches);
          sampling.terms(quantity,
                         points_.dyad_sum(theta_, i, j, *views[k % ways]),
                         stretches, values[k].data());
          for (double& value : values[k]) value *= shares_[k];
        }
      });
  const auto count = [&](std::size_t i, std::size_t j, std::size_t k) {
    const double scale = (k % ways == 0 ? 1 : -1) * points_.weight[j] *
                         points_.other_nodes(i, j);
    for (std::size_t field = 0; field < fields; ++field) {
      out[i * fields + field] += scale * values[k][field];
    }
    for (const PairTerm* term : *views[k % ways]) {
      const Feature x = points_.feature(*term, i, j);
      if (!x.exists()) continue;
      features.add(i, scale * x.value, {x.index, -1, values[k]});
      for (const PairTerm* other : *views[k % ways]) {
        const Feature y = other == term ? x : points_.feature(*other, i, j);
        if (!y.exists() || y.index > x.index) continue;
        features.add(i, scale * x.value * y.value,
                     {x.index, y.index, values[k]});
      }
    }
  };
  for (std::size_t k = 0; k < values.size(); ++k) {
    const auto [i, j] = listed[k / ways];
    count(i, j, k);
    if (i != j) count(j, i, k);
  }
  if (quantity == Quantity::kLogPartition) return;
  Array<Block>& blocks = corrections_[static_cast<std::size_t>(quantity)];
  blocks.resize(listed.size());
  for (std::size_t k = 0; k < listed.size(); ++k) {
    Block change = symmetric(&values[ways * k][block_offset(quantity)]);
    if (ways == 2)
      change = change - symmetric(&values[2 * k + 1][block_offset(quantity)]);
    blocks[k] = points_.other_nodes(listed[k].first, listed[k].second) * change;
  }
}

Vector SplitSums::sum(Quantity quantity, FeatureSums& features) const {
  Vector out(points_.size() * width(quantity));
  for (const PartSums& sums : parts_) add_part(sums, quantity, out, features);
  correct_listed(quantity, out, features);
  return out;
}

bool SplitSums::is_laborious() const {
  return is_well_conditioned_ &&
         std::any_of(parts_.begin(), parts_.end(), [](const PartSums& sums) {
           return sums.fast && sums.fast->is_laborious();
         });
}

Vector SplitSums::multiply(Quantity quantity, const Vector& load,
                           Leeway leeway) const {
  // Parts that all but cancel must each be precise.
  if (!is_well_conditioned_) leeway = {};
  Vector out(load.size());
  for (const PartSums& sums : parts_) {
    const std::vector<std::size_t>& member = sums.part.member;
    Vector local(2 * member.size());
    machine_.workers.each(member.size(), 2, [&](std::size_t i) {
      add_at(local, i, pair_at(load, member[i]));
    });
    local = sums.fast ? sums.fast->multiply(quantity, local, leeway)
                      : sums.direct.multiply(quantity, local, leeway);
    machine_.workers.each(member.size(), 2, [&](std::size_t i) {
      add_at(out, member[i], sums.part.sign * pair_at(local, i));
    });
  }
  const Array<Block>& blocks = corrections_[static_cast<std::size_t>(quantity)];
  for (std::size_t k = 0; k < blocks.size(); ++k) {
    const auto [i, j] = partition_.listed[k];
    add_at(out, i, blocks[k] * pair_at(load, j));
    if (i != j) add_at(out, j, blocks[k] * pair_at(load, i));
  }
  return out;
}

}  // namespace dynmaxent
