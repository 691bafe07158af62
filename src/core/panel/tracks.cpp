#include "core/panel/tracks.h"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace dynmaxent {
namespace {

using Shape = Covariate::Shape;
using Kind = Track::Kind;

// Groups of up to this many nodes, as their members see it, are listed.
constexpr double kSmallGroup = 12;
// So many fetched values are held at a time, or else those of one step.
constexpr double kFetchedAtOnce = 4e6;
// Sorting an entry costs about as much as counting so many nodes.
constexpr std::size_t kCountingShare = 20;

bool has_small_groups(const PairTerm& term) {
  if (term.shape != PairTerm::Shape::kMatch) return false;
  Vector sizes(term.levels);
  for (const int level : term.level) ++sizes[level];
  return dot(sizes, sizes) <= kSmallGroup * term.level.size();
}

bool is_fetched(const Track& track) {
  return std::any_of(track.part->by_step.begin(), track.part->by_step.end(),
                     [](const Covariate& own) { return !!own.fetch; });
}

// Keeps the order of the steps. A long row is quicker to sort by counting.
void sort_by_partner(std::vector<Track::Dated>& row, std::size_t nodes,
                     std::vector<std::size_t>& places,
                     std::vector<Track::Dated>& spare) {
  if (kCountingShare * row.size() < nodes) {
    return std::sort(row.begin(), row.end(), [](const auto& x, const auto& y) {
      return std::tie(x.to, x.step) < std::tie(y.to, y.step);
    });
  }
  places.assign(nodes + 1, 0);
  for (const Track::Dated& own : row) ++places[own.to + 1];
  std::partial_sum(places.begin(), places.end(), places.begin());
  spare = row;
  for (const Track::Dated& own : spare) row[places[own.to]++] = own;
}

bool is_distance(const Product::Part& part) {
  return std::all_of(part.by_step.begin(), part.by_step.end(),
                     [](const Covariate& own) {
                       return own.pair.shape == PairTerm::Shape::kDistance &&
                              own.pair.feature[0] == 0;
                     });
}

// The values that each step has for the nodes, by node and then step.
template <typename Values>
Vector by_node(const Product::Part& part, std::size_t nodes, Values values) {
  const std::size_t steps = part.by_step.size();
  Vector out(nodes * steps + kLanes);
  for (std::size_t node = 0; node < nodes; ++node) {
    for (std::size_t t = 0; t < steps; ++t)
      out[node * steps + t] = values(part.by_step[t])[node];
  }
  return out;
}

}  // namespace

Roster::Roster(const Points& points, const Panel& panel)
    : is_one_mode(!points.two_sided || points.self[0] >= 0),
      roles(is_one_mode && points.two_sided ? 2 : 1),
      is_symmetric(!points.two_sided || panel.is_joint),
      exposure(panel.exposure.without_dyad_gaps()),
      steps_(panel.exposure.steps),
      present_(steps_ * (exposure.uneven() ? panel.nodes : 1)) {
  for (std::size_t end = 0; end < 2; ++end) {
    const Range side = points.side(points.two_sided ? end : 0);
    point_of[end].resize(panel.nodes);
    for (std::size_t i = side.begin; i < side.end; ++i) {
      nodes[end].push_back(points.node[i]);
      point_of[end][points.node[i]] = i;
    }
  }
  std::vector<Stretch> stretches;
  for (int node = 0; node * steps_ < present_.size(); ++node) {
    exposure.stretches(node, node, stretches);
    for (const Stretch stretch : stretches)
      std::fill_n(&present_[node * steps_ + stretch.first], stretch.length, 1);
  }
}

double Roster::pairs() const {
  const double senders = nodes[0].size();
  if (!is_one_mode) return senders * nodes[1].size();
  return senders * (senders - 1) / (is_symmetric ? 2 : 1);
}

Vector Roster::observed_dyads(const Panel& panel) const {
  std::array<Vector, 2> there;
  for (std::size_t end = 0; end < 2; ++end) {
    there[end].assign(steps_ + 1, nodes[end].size());
    for (std::size_t k = 0; exposure.uneven() && k < nodes[end].size(); ++k) {
      for (const StepSpan gap : exposure.node_gaps[nodes[end][k]]) {
        for (int step = gap.first; step <= gap.last; ++step) --there[end][step];
      }
    }
  }
  Vector dyads(steps_ + 1);
  for (std::size_t step = 1; step <= steps_; ++step) {
    dyads[step] = there[0][step] * (there[1][step] - (is_one_mode ? 1 : 0)) /
                  (exposure.ordered ? 1 : 2);
  }
  std::vector<Stretch> stretches;
  for (std::size_t from = 0; from < panel.exposure.dyad_gaps.size(); ++from) {
    for (const DyadGap& missing : panel.exposure.dyad_gaps[from]) {
      exposure.stretches(from, missing.to, stretches, 0);
      for (const Stretch own : stretches) {
        const int last = std::min(own.first + own.length, missing.gap.last);
        for (int t = std::max(own.first, missing.gap.first); t <= last; ++t)
          --dyads[t];
      }
    }
  }
  return dyads;
}

Tracks::Tracks(const Points& units, const Panel& given, Resources resources)
    : points(units),
      panel(given),
      kernel(resources.kernel.tables),
      workers(resources.workers),
      roster(units, given),
      history(given),
      reciprocals(history.duration() + 1 + kLanes) {
  for (std::size_t k = 0; k < reciprocals.size(); ++k)
    reciprocals[k] = 1.0 / (k + 1.0);
  std::vector<const Product::Part*> parts;
  for (const Product& product : panel.products) {
    first_track_.push_back(parts.size());
    for (const Product::Part& part : product.parts) parts.push_back(&part);
  }
  first_track_.push_back(parts.size());
  tracks_.resize(parts.size());
  workers.each(parts.size(), 3.0 * panel.nodes * transitions(),
               [&](std::size_t k) { tracks_[k] = lay_out(*parts[k]); });
}

Track Tracks::lay_out(const Product::Part& part) const {
  Track track{};
  track.part = &part;
  const Covariate& first = part.by_step[0];
  const bool changes = part.by_step.size() > 1;
  switch (first.shape) {
    case Shape::kConstant:
      if (!changes) break;
      track.kind = Kind::kShared;
      for (const Covariate& own : part.by_step) {
        track.values.push_back(own.constant.exists() ? own.constant.value : 0);
        track.columns.push_back(std::max(own.constant.index, 0));
      }
      track.values.resize(transitions() + kLanes);
      break;
    case Shape::kEnds:
      lay_out_ends(track);
      break;
    case Shape::kPair:
      track.is_listed = first.pair.shape == PairTerm::Shape::kListed;
      if (track.is_listed && (changes || first.fetch)) {
        track.kind = Kind::kDated;
        if (!is_fetched(track)) date(track, {1, transitions()}, {});
      } else if (track.is_listed) {
        track.kind = Kind::kSparse;
      } else if (!changes) {
        track.is_listed = has_small_groups(first.pair);
      } else if (is_distance(part)) {
        track.kind = Kind::kDistance;
        track.ends[0] = by_node(part, panel.nodes, [](const Covariate& own) {
          return own.pair.value.data();
        });
      } else {
        track.kind = Kind::kLookedUp;
      }
      break;
    case Shape::kInertia: {
      track.kind = Kind::kInertia;
      const Vector totals =
          track.fading.emplace(first.half_life, history.duration())
              .totals(panel, history);
      const Vector dyads = roster.observed_dyads(panel);
      track.values.resize(transitions() + kLanes);
      for (int step = 1; step <= transitions(); ++step) {
        if (totals[step] > 1e-250 && dyads[step] > 0)
          track.values[step - 1] = dyads[step] / totals[step];
      }
      break;
    }
    case Shape::kRecency:
      track.kind = Kind::kRecency;
      break;
    case Shape::kMetBefore:
      track.kind = Kind::kMetBefore;
  }
  if (track.kind >= Kind::kInertia) track.is_listed = true;
  return track;
}

void Tracks::lay_out_ends(Track& track) const {
  const std::vector<Covariate>& by_step = track.part->by_step;
  const std::size_t nodes = panel.nodes;
  if (by_step.size() > 1) track.kind = Kind::kEnds;
  const bool is_repeated =
      std::all_of(by_step.begin(), by_step.end(), [&](const Covariate& own) {
        return own.first == own.second ||
               std::equal(own.first, own.first + nodes, own.second);
      });
  for (std::size_t end = 0; end < (is_repeated ? 1 : 2); ++end) {
    const auto of = [end](const Covariate& own) {
      return end == 0 ? own.first : own.second;
    };
    track.has_end[end] =
        std::any_of(by_step.begin(), by_step.end(), [&](const Covariate& own) {
          return std::any_of(of(own), of(own) + nodes,
                             [](double value) { return value != 0; });
        });
    if (track.has_end[end]) track.ends[end] = by_node(*track.part, nodes, of);
  }
  if (is_repeated) track.has_end[1] = track.has_end[0];
}

void Tracks::date(Track& track, StepSpan span, const Filter& filter) const {
  track.dated.assign(panel.nodes, {});
  for (int step = span.first; step <= span.last; ++step) {
    const Covariate& own = track.part->at(step);
    const PairTerm fetched = own.fetch ? own.fetch() : PairTerm{};
    const PairTerm& term = own.fetch ? fetched : own.pair;
    for (int from = 0; from < panel.nodes; ++from) {
      for (auto k = term.row_start[from]; k < term.row_start[from + 1]; ++k) {
        const int to = term.partner[k];
        if ((points.two_sided || from < to) && (!filter || filter(from, to)))
          track.dated[from].push_back({to, step, term.value[k]});
      }
    }
    workers.check_in();
  }
  std::vector<std::size_t> places;
  std::vector<Track::Dated> spare;
  for (std::vector<Track::Dated>& row : track.dated)
    sort_by_partner(row, panel.nodes, places, spare);
}

bool Tracks::is_listed(std::size_t product) const {
  return std::any_of(tracks_.begin() + first_track_[product],
                     tracks_.begin() + first_track_[product + 1],
                     [](const Track& track) { return track.is_listed; });
}

bool Tracks::remembers() const {
  return std::any_of(tracks_.begin(), tracks_.end(), [](const Track& track) {
    return track.kind >= Kind::kInertia;
  });
}

bool Tracks::fetches() const {
  return std::any_of(tracks_.begin(), tracks_.end(), is_fetched);
}

void Tracks::each_span(const std::function<void(StepSpan)>& work,
                       const Filter& filter) {
  const int length =
      filter || !fetches()
          ? transitions()
          : static_cast<int>(std::clamp(kFetchedAtOnce / roster.pairs(), 1.0,
                                        1.0 * transitions()));
  for (int first = 1; first <= transitions(); first += length) {
    const StepSpan span{first, std::min(first + length - 1, transitions())};
    for (Track& track : tracks_) {
      if (is_fetched(track)) date(track, span, filter);
    }
    work(span);
  }
}

}  // namespace dynmaxent
