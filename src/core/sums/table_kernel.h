#ifndef DYNMAXENT_CORE_TABLE_KERNEL_H_
#define DYNMAXENT_CORE_TABLE_KERNEL_H_

#include <array>
#include <cstddef>

namespace dynmaxent {

// What is known of a transition's events. The first is a tie. Where the two
// directions of a pair depend on each other, the second is the tie back, and
// the third that both are there. An event's weight is exp(-cost).
enum Chance : std::size_t {
  kLogPartition,
  kSurprise,                  // minus the log chance of no first event
  kMean,                      // of each event
  kAbsent = kMean + 3,        // one less that, without cancellation
  kCovariance = kAbsent + 3,  // of two events; see covariance_of()
  kChances = kCovariance + 6,
};

constexpr std::size_t covariance_of(std::size_t one, std::size_t other) {
  return kCovariance + one + other + (one > 0 && other > 0 ? 1 : 0);
}

// A cost at which an event cannot happen, whatever else is added to it.
constexpr double kImpossible = 1e200;
// Keeps a weight finite. Beyond it a chance is 1 to all digits.
constexpr double kLeastCost = -200;

struct Weighing {
  std::size_t events = 1;  // or three
  bool logs = false;       // whether the first two Chances are wanted
  std::array<const double*, 3> cost{};
  std::array<double*, kChances> chance{};
};

// out = (a x + b y) z.
struct Fill {
  double a;
  const double* x;
  double b;
  const double* y;
  const double* z;
  double* out;
};

// Some arrays of equal length.
template <typename Number>
struct Arrays {
  Number* const* at;
  std::size_t size;
};

// Arithmetic on the columns of a table. Each function may run on to the next
// multiple of kLanes after `count`, and only sums() ignores what stands there.
struct TableKernel {
  void (*fill)(const Fill* fills, std::size_t size, std::size_t count);
  // out = x y, or out += x y.
  void (*multiply)(const double* x, const double* y, std::size_t count,
                   bool add, double* out);
  // In place: exp(-x), and log(1 + x) for x from 0.
  void (*weights)(double* x, std::size_t count);
  void (*logs)(double* x, std::size_t count);
  void (*weigh)(const Weighing& weighing, std::size_t count);
  // out[k] += the sum over l of factors[l + in.size k] in[l].
  void (*combine)(Arrays<const double> in, const double* factors,
                  std::size_t count, Arrays<double> out);
  // out[l + left.size r] = the inner product of left[l] and right[r].
  void (*dots)(Arrays<const double> left, Arrays<const double> right,
               std::size_t count, double* out);
  // out[k] = `factor` times the sum of `count` entries of in[k], from `first`
  // on.
  void (*sums)(Arrays<const double> in, std::size_t first, std::size_t count,
               double factor, double* out);
};

}  // namespace dynmaxent

#endif  // DYNMAXENT_CORE_TABLE_KERNEL_H_
