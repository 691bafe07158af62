#ifndef DYNMAXENT_CORE_SPLIT_SUMS_H_
#define DYNMAXENT_CORE_SPLIT_SUMS_H_

#include <array>
#include <deque>
#include <optional>

#include "core/sums/fast_sums.h"
#include "core/sums/partition.h"

namespace dynmaxent {

// The sums of DirectSums in near-linear time when some dyads stand out, by a
// pair term or by their holes. Each part of a signed Partition is summed as a
// network of its own, and the listed dyads are then corrected one by one.
class SplitSums {
 public:
  // Parts whose points have more than `few_partners` are interpolated.
  SplitSums(const Points& points, const Sampling& sampling, Machine machine,
            double few_partners);
  // No dyads were observed but these.
  SplitSums(const Points& points, const Sampling& sampling, Machine machine,
            std::vector<PointPair> only);

  bool lists_all() const { return parts_.empty(); }
  const std::vector<PointPair>& listed() const { return partition_.listed; }
  // What the listing changes in each of their blocks, as last summed.
  const Array<Block>& corrections(Quantity quantity) const {
    return corrections_[static_cast<std::size_t>(quantity)];
  }

  void place(const Vector& theta, double tolerance);
  Vector sum(Quantity quantity, FeatureSums& features) const;
  // The quantity must have been summed since place().
  Vector multiply(Quantity quantity, const Vector& load, Leeway leeway) const;
  bool is_laborious() const;
  Vector flow(const Vector& load, TimeFlow& flow) const;

 private:
  struct PartSums {
    PartSums(const Part& own, const Sampling& sampling, Machine machine)
        : part(own), direct(own.points, sampling, machine) {}

    const Part& part;
    DirectSums direct;
    std::optional<FastSums> fast;
  };

  void add_part(const PartSums& sums, Quantity quantity, Vector& out,
                FeatureSums& features) const;
  void flow_part(const PartSums& sums, const Vector& load, TimeFlow& flow,
                 Vector& out) const;
  void correct_listed(Quantity quantity, Vector& out,
                      FeatureSums& features) const;

  const Points& points_;
  const Sampling& sampling_;
  Sampling bulk_sampling_;  // without the dyads' own gaps
  Machine machine_;
  Partition partition_;
  std::deque<PartSums> parts_;
  Vector theta_;
  mutable Vector shares_;  // of the listed dyads, each way that they are summed
  bool is_well_conditioned_ = true;
  mutable std::array<Array<Block>, kQuantities> corrections_;
};

}  // namespace dynmaxent

#endif  // DYNMAXENT_CORE_SPLIT_SUMS_H_
