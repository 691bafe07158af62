#ifndef DYNMAXENT_CORE_PANEL_SWEEP_H_
#define DYNMAXENT_CORE_PANEL_SWEEP_H_

#include <cstddef>
#include <functional>
#include <vector>

#include "core/panel/row_walker.h"
#include "core/panel/series.h"

namespace dynmaxent {

// What is left of a sum after so much of it has been taken back is rounding.
constexpr double kCancelled = 1e-11;

// All the transitions of a panel at given parameters. Unless the listing is
// complete, they are the bulk, plus the listed rows, less what the bulk counted
// for those. A sum over them therefore need not know the route.
class PanelSweep {
 public:
  // Work falls into pieces that do not depend on the threads, and each of these
  // is told its piece.
  using RowVisit = std::function<void(std::size_t, const Rows&)>;
  using BlockVisit =
      std::function<void(std::size_t, const BulkBlock&, PartnerSums&)>;

  PanelSweep(Tracks& tracks, const Listing& listing, const Vector& theta);

  // How many suit sums of which each holds so many `numbers`.
  std::size_t pieces(double numbers) const;
  void run(std::size_t pieces, bool logs, const RowVisit& rows,
           const BlockVisit& block) const;
  // The listed rows alone, as they are, in order and on the caller's thread.
  void each_listed(const RowWalker::Visit& visit) const;

  const Tracks& tracks() const { return tracks_; }
  const Listing& listing() const { return listing_; }
  // For each transition; none if the listing is complete.
  const std::vector<std::vector<BulkBlock>>& blocks() const { return blocks_; }
  // The pairs of the bulk that are too likely for its series.
  double single_pairs() const;

 private:
  void walk(std::size_t piece, std::size_t pieces, StepSpan window,
            RowWalker& walker) const;

  Tracks& tracks_;
  const Listing& listing_;
  Costs costs_;
  std::vector<std::vector<BulkBlock>> blocks_;
};

}  // namespace dynmaxent

#endif  // DYNMAXENT_CORE_PANEL_SWEEP_H_
