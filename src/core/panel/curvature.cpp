#include "core/panel/curvature.h"

#include <algorithm>
#include <utility>

namespace dynmaxent {
namespace {

std::size_t link_width(const Tracks& tracks) {
  return tracks.panel.is_joint ? 11 : 3;
}

// One piece's share of the sums. Of the square only the upper triangle is kept.
class Piece {
 public:
  Piece(const Tracks& tracks, Vector& links)
      : tracks_(tracks),
        features_(tracks.points.features),
        width_(2 * features_),
        links_(links) {}

  // A point's row for one state has these, and then its covariance with each
  // parameter of the features.
  enum Field : std::size_t { kOwnMean, kOwnVariance, kTakenBack, kFields };

  void allocate() {
    if (!by_point.empty()) return;
    by_point.resize(2 * tracks_.points.size() * (kFields + width_));
    role_links.resize(tracks_.panel.is_joint ? tracks_.panel.nodes : 0);
    role_links_back.resize(role_links.size());
    feature_means.resize(width_);
    among_features.resize(width_ * width_);
  }

  void add(const Rows& rows) {
    allocate();
    for (std::size_t event = 0; event < rows.events; ++event) {
      weigh_columns(rows, event);
      add_among_plain(rows, event);
      add_among_levels(rows, event);
      if (event < rows.ties()) add_points(rows, event);
    }
  }

  void add(const BulkBlock& block, PartnerSums& sums) {
    allocate();
    for (std::size_t side = 0; side < block.sides(); ++side)
      add_side(block, side, sums);
  }

  Vector by_point, role_links, role_links_back, feature_means, among_features;

 private:
  // A column, with its place among the features' parameters.
  struct Placed {
    std::size_t at(std::size_t row) const {
      return first + (levels == nullptr ? 0 : levels[row]);
    }

    std::size_t first;
    const double* values;
    const int* levels;
  };

  Placed placed(const Rows& rows, const Rows::Column& column) const {
    return {rows.before(column.event) * features_ + column.feature,
            column.values, column.columns};
  }

  double* row_of(std::size_t point, std::size_t state) {
    return &by_point[(2 * point + state) * (kFields + width_)];
  }

  void add_among(std::size_t row, std::size_t column, double value) {
    if (row <= column) among_features[row + width_ * column] += value;
  }

  // Each column times its event's covariance with this one. Plain columns of
  // one parameter are added up, and come in order.
  void weigh_columns(const Rows& rows, std::size_t event) {
    storage_.reserve(rows.columns.size() * kTableRoom);
    plain_.clear();
    levelled_.clear();
    double* next = storage_.at(0);
    for (const Rows::Column& column : rows.columns) {
      Placed own = placed(rows, column);
      const auto place = std::partition_point(
          plain_.begin(), plain_.end(),
          [&own](const Placed& known) { return known.first < own.first; });
      const bool is_known = own.levels == nullptr && place != plain_.end() &&
                            place->first == own.first;
      double* out = is_known ? storage_.at(place->values - storage_.at(0))
                             : std::exchange(next, next + kTableRoom);
      tracks_.kernel.multiply(rows.chance[covariance_of(event, column.event)],
                              column.values, rows.count, is_known, out);
      own.values = out;
      if (own.levels != nullptr) levelled_.push_back(own);
      if (own.levels == nullptr && !is_known) plain_.insert(place, own);
    }
    // The mean follows the weighted columns, so that one call takes both.
    right_.clear();
    for (const Placed& own : plain_) right_.push_back(own.values);
    right_.push_back(rows.chance[kMean + event]);
  }

  void add_among_plain(const Rows& rows, std::size_t event) {
    left_.clear();
    places_.clear();
    for (const Rows::Column& column : rows.columns) {
      if (column.event != event || column.columns != nullptr) continue;
      left_.push_back(column.values);
      places_.push_back(placed(rows, column).first);
    }
    constexpr std::size_t kTile = 4;
    found_.resize(kTile * right_.size());
    for (std::size_t l = 0; l < left_.size(); l += kTile) {
      const std::size_t size = std::min(kTile, left_.size() - l);
      const std::size_t least =
          *std::min_element(&places_[l], &places_[l] + size);
      std::size_t first = 0;
      while (first < plain_.size() && plain_[first].first < least) ++first;
      tracks_.kernel.dots({&left_[l], size},
                          {&right_[first], right_.size() - first}, rows.count,
                          found_.data());
      const double* value = found_.data();
      for (std::size_t r = first; r < plain_.size(); ++r) {
        for (std::size_t k = 0; k < size; ++k)
          add_among(places_[l + k], plain_[r].first, rows.weight * *value++);
      }
      for (std::size_t k = 0; k < size; ++k)
        feature_means[places_[l + k]] += rows.weight * *value++;
    }
  }

  // A plain column with a levelled one is counted from the levelled one's side,
  // in whichever order the triangle has it.
  void add_among_levels(const Rows& rows, std::size_t event) {
    for (const Rows::Column& column : rows.columns) {
      if (column.event != event || column.columns == nullptr) continue;
      const Placed own = placed(rows, column);
      for (std::size_t row = 0; row < rows.count; ++row) {
        const double value = rows.weight * own.values[row];
        if (value == 0) continue;
        const std::size_t at = own.at(row);
        feature_means[at] += value * rows.chance[kMean + event][row];
        for (const Placed& other : plain_) {
          among_features[std::min(at, other.first) +
                         width_ * std::max(at, other.first)] +=
              value * other.values[row];
        }
        for (const Placed& other : levelled_)
          add_among(at, other.at(row), value * other.values[row]);
      }
    }
  }

  void add_points(const Rows& rows, std::size_t tie) {
    const std::size_t count = plain_.size();
    const std::size_t state = rows.before(tie);
    const bool links_ties = rows.events == 3 && tie == 0;
    const bool takes_back = rows.weight < 0;
    right_.push_back(rows.chance[covariance_of(tie, tie)]);
    places_.clear();
    for (const Placed& own : plain_) places_.push_back(kFields + own.first);
    places_.insert(places_.end(), {kOwnMean, kOwnVariance});
    if (links_ties) right_.push_back(rows.chance[covariance_of(0, 1)]);
    // All sums come first, so that the points' rows can be fetched meanwhile.
    const std::size_t width = right_.size();
    found_.resize(std::max(found_.size(), width * rows.segments.size()));
    double* sums = found_.data();
    for (const Rows::Segment& segment : rows.segments) {
      const PointPair dyad = rows.dyad(segment, tie);
      const double* far = row_of(tie == 0 ? dyad.second : dyad.first, state);
      __builtin_prefetch(far);
      __builtin_prefetch(far + places_[count / 2]);
      __builtin_prefetch(far + places_[count > 0 ? count - 1 : 0]);
      tracks_.kernel.sums({right_.data(), width}, segment.row, segment.count,
                          rows.weight, sums);
      sums += width;
    }
    const std::size_t kind = takes_back ? PanelCurvature::kTakenBack : state;
    const std::size_t* places = places_.data();
    sums = found_.data();
    for (const Rows::Segment& segment : rows.segments) {
      const PointPair dyad = rows.dyad(segment, tie);
      double* first = row_of(dyad.first, state);
      double* second = row_of(dyad.second, state);
      for (std::size_t k = 0; k < count + 2; ++k) {
        const double sum = sums[k];
        first[places[k]] += sum;
        second[places[k]] += sum;
      }
      for (const Placed& other : levelled_) {
        for (auto row = segment.row; row < segment.row + segment.count; ++row) {
          first[kFields + other.at(row)] += rows.weight * other.values[row];
          second[kFields + other.at(row)] += rows.weight * other.values[row];
        }
      }
      double* link = &links_[segment.number * link_width(tracks_)];
      link[PanelCurvature::link_of(tie, kind)] += sums[count + 1];
      if (links_ties)
        link[PanelCurvature::link_across(kind, rows.before(1))] +=
            sums[count + 2];
      if (takes_back) {
        first[kTakenBack] -= sums[count + 1];
        second[kTakenBack] -= sums[count + 1];
      }
      if (takes_back && links_ties) {
        role_links_back[segment.from] += sums[count + 2];
        role_links_back[segment.to] += sums[count + 2];
      }
      sums += width;
    }
  }

  // A dyad's value of a feature is the sum of its nodes' strands. The outputs
  // are each event's mean, its covariances with the events, and those with the
  // features.
  void add_side(const BulkBlock& block, std::size_t side, PartnerSums& sums) {
    const BlockSide& near = block.near(side);
    const BlockSide& far = block.far(side);
    const std::size_t events = block.events;
    const std::size_t each = 1 + events + block.features.size();
    const auto with_feature = [&](std::size_t event, std::size_t column) {
      return event * each + 1 + events + column;
    };
    sums.begin(block, side, 1 + far.strands.size(), events * each);
    std::fill_n(sums.source(0), far.nodes.size(), 1);
    for (std::size_t k = 0; k < far.strands.size(); ++k)
      far.strands[k].write(far.nodes, sums.source(1 + k));
    requests_.clear();
    for (std::size_t e = 0; e < events; ++e) {
      requests_.push_back({kMean + e, 0, e * each});
      for (std::size_t f = 0; f < events; ++f)
        requests_.push_back({covariance_of(e, f), 0, e * each + 1 + f});
      for (std::size_t k = 0; k < far.strands.size(); ++k) {
        const Strand& strand = far.strands[k];
        requests_.push_back({covariance_of(e, block.mirrored(strand.event)),
                             1 + k, with_feature(e, strand.column)});
      }
    }
    sums.add(requests_);
    const std::size_t count = near.nodes.size();
    const std::size_t room = padded_rows(count);
    own_.assign(near.strands.size() * room, 0);
    for (std::size_t k = 0; k < near.strands.size(); ++k) {
      const Strand& strand = near.strands[k];
      strand.write(near.nodes, &own_[k * room]);
      for (std::size_t e = 0; e < events; ++e) {
        tracks_.kernel.multiply(sums.output(e * each + 1 + strand.event),
                                &own_[k * room], count, true,
                                sums.output(with_feature(e, strand.column)));
      }
    }
    for (std::size_t i = 0; events == 3 && i < count; ++i)
      role_links[near.nodes[i]] += sums.output(2)[i];
    for (std::size_t e = 0; e < events; ++e) {
      right_ = {sums.output(e * each)};
      for (std::size_t k = 0; k < block.features.size(); ++k)
        right_.push_back(sums.output(with_feature(e, k)));
      add_strands(block, near, e);
      if (e == 2) continue;
      const auto& point_of = tracks_.roster.point_of[block.role(side, e)];
      const double* variances = sums.output(e * each + 1 + e);
      for (std::size_t i = 0; i < count; ++i) {
        double* own = row_of(point_of[near.nodes[i]], 0);
        own[kOwnMean] += right_[0][i];
        own[kOwnVariance] += variances[i];
        for (std::size_t k = 0; k < block.features.size(); ++k)
          own[kFields + block.features[k]] += right_[1 + k][i];
      }
    }
  }

  void add_strands(const BulkBlock& block, const BlockSide& near,
                   std::size_t event) {
    const std::size_t room = padded_rows(near.nodes.size());
    left_.clear();
    places_.clear();
    for (std::size_t k = 0; k < near.strands.size(); ++k) {
      if (near.strands[k].event != event) continue;
      left_.push_back(&own_[k * room]);
      places_.push_back(block.features[near.strands[k].column]);
    }
    found_.resize(left_.size() * right_.size());
    tracks_.kernel.dots({left_.data(), left_.size()},
                        {right_.data(), right_.size()}, near.nodes.size(),
                        found_.data());
    for (std::size_t l = 0; l < left_.size(); ++l) {
      feature_means[places_[l]] += found_[l];
      for (std::size_t k = 0; k < block.features.size(); ++k)
        add_among(places_[l], block.features[k],
                  found_[l + left_.size() * (k + 1)]);
    }
  }

  const Tracks& tracks_;
  std::size_t features_, width_;
  Vector& links_;  // a pair belongs to one piece
  Aligned storage_;
  Vector found_, own_;
  std::vector<Placed> plain_, levelled_;
  std::vector<const double*> left_, right_;
  std::vector<std::size_t> places_;
  std::vector<PartnerSums::Request> requests_;
};

}  // namespace

PanelCurvature::PanelCurvature(const PanelSweep& sweep)
    : link_width(dynmaxent::link_width(sweep.tracks())),
      links(link_width * sweep.listing().size()) {
  const Tracks& tracks = sweep.tracks();
  const std::size_t width = 2 * tracks.points.features;
  std::vector<Piece> pieces(
      sweep.pieces((width + 3.0) * (width + 2 * tracks.points.size())),
      Piece(tracks, links));
  sweep.run(
      pieces.size(), false,
      [&](std::size_t k, const Rows& rows) { pieces[k].add(rows); },
      [&](std::size_t k, const BulkBlock& block, PartnerSums& sums) {
        pieces[k].add(block, sums);
      });
  for (Piece& piece : pieces) piece.allocate();
  const auto total = [&pieces](Vector Piece::*part) {
    Vector sum = std::move(pieces[0].*part);
    for (std::size_t k = 1; k < pieces.size(); ++k)
      add_scaled(sum, 1, pieces[k].*part);
    return sum;
  };
  feature_means = total(&Piece::feature_means);
  among_features = total(&Piece::among_features);
  role_links = total(&Piece::role_links);
  role_links_back = total(&Piece::role_links_back);
  const Vector by_point = total(&Piece::by_point);
  const std::size_t slots = tracks.points.slots();
  feature_columns.assign(width, Vector(padded_rows(2 * slots)));
  for (std::size_t at = 0; at < 2 * tracks.points.size(); ++at) {
    const double* own = &by_point[at * (Piece::kFields + width)];
    const auto above_noise = [own](Piece::Field field) {
      return own[field] < kCancelled * own[Piece::kTakenBack] ? 0 : own[field];
    };
    point_means.push_back(above_noise(Piece::kOwnMean));
    point_variances.push_back(above_noise(Piece::kOwnVariance));
    for (std::size_t f = 0; f < width; ++f)
      feature_columns[f][at / 2 + at % 2 * slots] = own[Piece::kFields + f];
  }
  for (std::size_t column = 0; column < width; ++column) {
    for (std::size_t row = 0; row < column; ++row)
      among_features[column + width * row] =
          among_features[row + width * column];
    double& own = among_features[column * (width + 1)];
    own = std::max(own, 0.0);
  }
}

}  // namespace dynmaxent
