#include "core/solver/logarithms.h"

#include <cmath>
#include <utility>

namespace dynmaxent {
namespace {

double in_logarithms(double excess, double goal) {
  const double fitted = goal + excess;
  return fitted > 0 && goal > 0 ? fitted * std::log(fitted / goal) : excess;
}

// A slot whose beta is held has one equation, for all its ties.
void slot_in_logarithms(std::size_t i, const Vector& target, Freedom freedom,
                        Vector& miss) {
  const std::size_t n = miss.size() / 2;
  if (freedom.beta) {
    miss[i] = in_logarithms(miss[i], target[i]);
    miss[n + i] = in_logarithms(miss[n + i], target[n + i]);
  } else {
    miss[i] = in_logarithms(miss[i] + miss[n + i], target[i] + target[n + i]);
    miss[n + i] = 0;
  }
}

// Where the points share their coefficients, only their sum has an equation.
Vector with_shared_points(Vector miss, const Vector& target,
                          const Vector& scale, const Design& design,
                          std::size_t points) {
  const std::size_t n = miss.size() / 2;
  for (const std::size_t first : {std::size_t{0}, n}) {
    double goal = 0;
    double fitted = 0;
    for (std::size_t i = first; i < first + points; ++i) {
      goal += target[i];
      fitted += target[i] + miss[i];
    }
    if (!(goal > 0 && fitted > 0)) continue;
    const double ratio = fitted / goal;
    for (std::size_t i = first; i < first + points; ++i)
      miss[i] =
          (target[i] + miss[i]) * (1 + std::log(ratio)) - ratio * target[i];
  }
  for (std::size_t i = points; i < n; ++i) {
    if (target[i] + target[n + i] > (scale[i] + scale[n + i]) / 2)
      slot_in_logarithms(i, target, design.freedom(i), miss);
  }
  return miss;
}

}  // namespace

Vector error_in_logarithms(Vector miss, const Vector& target,
                           const Vector& scale, const Design& design,
                           std::size_t points) {
  if (!design.is_free())
    return with_shared_points(std::move(miss), target, scale, design, points);
  const std::size_t n = miss.size() / 2;
  for (std::size_t i = 0; i < n; ++i) {
    // A feature of both signs has a statistic that is not its own scale.
    if (i < points || (target[i] == scale[i] && target[n + i] == scale[n + i]))
      slot_in_logarithms(i, target, design.freedom(i), miss);
  }
  return miss;
}

}  // namespace dynmaxent
