#include "core/panel/dyad_reader.h"

#include <algorithm>

namespace dynmaxent {
namespace {

using Kind = Track::Kind;

constexpr std::size_t kCacheLine = 64 / sizeof(double);
constexpr std::size_t kMostExpected = 8 * kCacheLine;

const Vector& end_values(const Track& track, std::size_t end) {
  return track.ends[track.ends[1].empty() ? 0 : end];
}

std::vector<const Fading*> fadings_of(const Tracks& tracks) {
  std::vector<const Fading*> fadings;
  for (const Track& track : tracks.all()) {
    if (track.fading) fadings.push_back(&*track.fading);
  }
  return fadings;
}

}  // namespace

DyadReader::DyadReader(const Tracks& tracks)
    : tracks_(tracks),
      past_(fadings_of(tracks)),
      steady_(tracks.all().size()),
      next_(steady_.size()) {
  for (std::size_t k = 0; k < steady_.size(); ++k) {
    const Track& track = tracks.all()[k];
    if (track.kind == Kind::kSparse || track.kind == Kind::kDated) {
      sparse_.push_back(k);
      continue;
    }
    if (track.kind == Kind::kSteady) constant_.push_back(k);
    if (track.kind != Kind::kLookedUp) filled_.push_back(k);
    if (track.kind == Kind::kLookedUp || track.kind == Kind::kMetBefore ||
        track.part->columns > 1)
      single_.push_back(k);
  }
  fills_.resize(filled_.size());
}

void DyadReader::expect(int node) const {
  const std::size_t steps = tracks_.transitions();
  for (const std::size_t filled : filled_) {
    const Track& track = tracks_.all()[filled];
    if (track.kind != Kind::kEnds || !track.has_end[1]) continue;
    const double* values = &end_values(track, 1)[node * steps];
    for (std::size_t k = 0; k < std::min(steps, kMostExpected); k += kCacheLine)
      __builtin_prefetch(values + steps - 1 - k);
  }
}

void DyadReader::aim(int from, int to) {
  const bool is_unlisted = from == from_ && to > to_ && to < next_listed_;
  from_ = from;
  to_ = to;
  past_.aim(tracks_.history.of(from, to, next_run_), tracks_.history.origin());
  for (const std::size_t k : constant_)
    steady_[k] = tracks_.all()[k].part->by_step[0].at(from, to);
  if (!is_unlisted) find_listed();
}

void DyadReader::find_listed() {
  next_listed_ = tracks_.panel.nodes;
  for (const std::size_t k : sparse_) {
    const auto find = [&](const auto* row, const auto* end, auto partner) {
      const auto* at = seek(row, end, next_[k], to_, partner);
      next_[k] = at - row;
      if (at != end) next_listed_ = std::min(next_listed_, partner(*at));
    };
    const Track& track = tracks_.all()[k];
    if (track.kind == Kind::kDated) {
      const std::vector<Track::Dated>& row = track.dated[from_];
      find(row.data(), row.data() + row.size(),
           [](const Track::Dated& own) { return own.to; });
      continue;
    }
    const PairTerm& term = track.part->by_step[0].pair;
    const std::size_t first = term.row_start[from_];
    const std::size_t last = term.row_start[from_ + 1];
    find(term.partner.data() + first, term.partner.data() + last,
         [](int own) { return own; });
    const std::size_t at = first + next_[k];
    steady_[k] = {};
    if (at == last || term.partner[at] != to_) continue;
    steady_[k] = {term.feature[0], term.value[at]};
    ++next_[k];
  }
}

void DyadReader::fill(int step, int count, Place out) {
  const int time = tracks_.history.clock(step);
  const std::size_t steps = tracks_.transitions();
  const std::vector<Track>& tracks = tracks_.all();
  const double* one = ones();
  const double has_met = time >= past_.first_tie() ? 1 : 0;
  std::size_t fading = 0;
  Fill* next = fills_.data();
  for (const std::size_t k : filled_) {
    const Track& track = tracks[k];
    Fill& fill = *next++ = {0, one, 0, one, one, out.values + k * kTableRoom};
    switch (track.kind) {
      case Kind::kSteady:
        if (steady_[k].exists()) fill.a = steady_[k].value;
        break;
      case Kind::kShared:
        fill.a = 1;
        fill.x = &track.values[step - 1];
        break;
      case Kind::kEnds:
        if (track.has_end[0]) {
          fill.a = 1;
          fill.x = &end_values(track, 0)[from_ * steps + step - 1];
        }
        if (track.has_end[1]) {
          fill.b = 1;
          fill.y = &end_values(track, 1)[to_ * steps + step - 1];
        }
        break;
      case Kind::kDistance:
        fill.a = 1;
        fill.x = &track.ends[0][from_ * steps + step - 1];
        fill.b = -1;
        fill.y = &track.ends[0][to_ * steps + step - 1];
        break;
      case Kind::kInertia:
        fill.a = past_.memory(fading++);
        fill.x = &track.fading->decay[time - past_.ended()];
        fill.b = past_.is_tied() ? 1 : 0;
        fill.y = &track.fading->accumulated[time - past_.since() + 1];
        fill.z = &track.values[step - 1];
        break;
      case Kind::kRecency:
        fill.a = has_met;
        fill.x = &tracks_.reciprocals[time - past_.since()];
        break;
      default:
        fill.a = has_met;
    }
  }
  tracks_.kernel.fill(fills_.data(), fills_.size(), count);
}

void DyadReader::fill_listed(int step, int count, Place out) {
  for (const std::size_t k : sparse_) {
    const Track& track = tracks_.all()[k];
    double* values = out.values + k * kTableRoom;
    if (track.kind == Kind::kSparse) {
      if (steady_[k].exists()) std::fill_n(values, count, steady_[k].value);
      continue;
    }
    const std::vector<Track::Dated>& row = track.dated[from_];
    auto next = row.begin() + next_[k];
    for (; next != row.end() && next->to == to_ && next->step < step + count;
         ++next) {
      if (next->step >= step) values[next->step - step] = next->value;
    }
    next_[k] = next - row.begin();
  }
}

void DyadReader::fill_singly(int step, int count, Place out) const {
  for (const std::size_t k : single_) {
    const Track& track = tracks_.all()[k];
    double* values = out.values + k * kTableRoom;
    int* columns = out.columns + k * kTableRoom;
    if (track.kind == Kind::kSteady) {
      std::fill_n(columns, count, std::max(steady_[k].index, 0));
    } else if (track.kind == Kind::kShared) {
      std::copy_n(&track.columns[step - 1], count, columns);
    } else if (track.kind == Kind::kMetBefore) {
      if (tracks_.history.clock(step) == past_.first_tie()) *values = 0;
    } else {
      for (int t = 0; t < count; ++t) {
        const Feature found = track.part->by_step[step - 1 + t].at(from_, to_);
        values[t] = found.exists() ? found.value : 0;
        columns[t] = std::max(found.index, 0);
      }
    }
  }
}

}  // namespace dynmaxent
