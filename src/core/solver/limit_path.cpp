#include "core/solver/limit_path.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

namespace dynmaxent {
namespace {

constexpr double kFirstStride = 0.25;
constexpr double kShortestStride = 1.0 / 16;
// A stride that takes no more corrections than this is doubled.
constexpr int kQuickCorrection = 3;
// A correction is done once its step and residual are this small. It fails if
// the line search takes less of a step, or the residual grows more, than this.
constexpr int kCorrectionRounds = 8;
constexpr double kCorrectedStep = 0.3;
constexpr double kCorrectedResidual = 0.1;
constexpr double kLeastCorrection = 0.05;
constexpr double kMostGrowth = 30;

// Takes a few steps from a guess until it is near the solution, and returns how
// many. It gives up as soon as the guess proves poor.
std::optional<int> correct(Newton& newton, const Vector& target, Iterate& at) {
  for (int round = 1; round <= kCorrectionRounds && !newton.out_of_iterations();
       ++round) {
    const double before = newton.residual(at, target);
    const double taken = newton.step(target, {kCarefulReduction}, before, at);
    const double after = newton.residual(at, target);
    if (newton.last_step() < kCorrectedStep && after < kCorrectedResidual)
      return round;
    if (taken < kLeastCorrection || after > kMostGrowth * std::max(before, 1.0))
      break;
  }
  return std::nullopt;
}

}  // namespace

LimitPath::LimitPath(Newton& newton, const Points& points, const Vector& target,
                     Vector inside)
    : newton_(newton),
      points_(points),
      target_(target),
      inside_(std::move(inside)),
      stride_(kFirstStride) {}

Vector LimitPath::stage(double decades) const {
  const double e = std::pow(10.0, -decades);
  Vector out = scaled(1 - e, target_);
  add_scaled(out, e, inside_);
  return out;
}

void LimitPath::approach(int decade, Iterate& at) {
  double done = decade - 1;
  while (done < decade) {
    const double stride = std::min(stride_, decade - done);
    Iterate trial = newton_.evaluate(
        earlier_.empty() ? at.theta
                         : further_on_path(points_, earlier_, at.theta,
                                           stride / last_stride_));
    const std::optional<int> rounds =
        correct(newton_, stage(done + stride), trial);
    if (!rounds && stride > kShortestStride) {
      stride_ = stride / 2;
      continue;
    }
    if (!rounds) {
      // The rest of this decade is left to Newton's method with all its
      // patience.
      at = newton_.evaluate(std::move(at.theta));
      earlier_.clear();
      stride_ = kFirstStride;
      return;
    }
    earlier_ = std::exchange(at, std::move(trial)).theta;
    last_stride_ = stride;
    done += stride;
    if (*rounds <= kQuickCorrection) stride_ = std::min(2 * stride_, 1.0);
  }
}

Vector further_on_path(const Points& points, const Vector& earlier,
                       const Vector& later, double ahead) {
  const auto straight = [ahead](double before, double now) {
    return now + ahead * (now - before);
  };
  Vector next = later;
  for (std::size_t at = 0; at < next.size(); ++at) {
    if (std::isfinite(next[at])) next[at] = straight(earlier[at], later[at]);
  }
  struct Mirrored {
    double before, now, sign;
    std::size_t at;
  };
  std::vector<Mirrored> sorted;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const std::size_t at = points.slots() + i;
    const bool mirrored = points.two_sided ? i >= points.split : later[at] < 0;
    const double sign = mirrored ? -1 : 1;
    if (std::isfinite(next[at]))
      sorted.push_back({sign * earlier[at], sign * later[at], sign, at});
  }
  std::stable_sort(
      sorted.begin(), sorted.end(),
      [](const Mirrored& x, const Mirrored& y) { return x.now < y.now; });
  Mirrored below = points.two_sided && !sorted.empty() ? sorted[0] : Mirrored{};
  double level = straight(below.before, below.now);
  for (const Mirrored& point : sorted) {
    const double before = point.before - below.before;
    const double now = point.now - below.now;
    if (before > now) {
      level += now * std::pow(now / before, ahead);
    } else {
      level += before > 0 ? straight(before, now) : now;
    }
    next[point.at] = point.sign * level;
    below = point;
  }
  return next;
}

}  // namespace dynmaxent
