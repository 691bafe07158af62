#ifndef DYNMAXENT_CORE_WORKERS_H_
#define DYNMAXENT_CORE_WORKERS_H_

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <functional>
#include <memory>
#include <numeric>
#include <thread>
#include <vector>

namespace dynmaxent {

// Threads and interrupts. Helper threads start when first needed and end with
// this object, so a process that forks between calls from R inherits none.
class Workers {
 public:
  using Task = std::function<void(std::size_t begin, std::size_t end)>;

  using Poll = std::function<void(int iteration, double residual)>;

  // `poll` is called about ten times a second, on this thread only. It stops
  // the work by throwing.
  Workers(int threads, Poll poll);
  ~Workers();
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;

  // Runs `task` over ranges that cover [0, count). An item takes roughly
  // `nanoseconds`. Its result must not depend on the range it falls in. A task
  // may call any of these methods, and what it runs stays on its own thread.
  void run(std::size_t count, double nanoseconds, const Task& task) const;

  // Calls work(i) for each i below `count`.
  template <typename Work>
  void each(std::size_t count, double nanoseconds, Work work) const {
    run(count, nanoseconds, [&work](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) work(i);
    });
  }

  // The sum of work(i), added up in the same order on any number of threads.
  template <typename Work>
  double sum(std::size_t count, double nanoseconds, Work work) const {
    constexpr std::size_t kPiece = 8192;
    std::vector<double> parts((count + kPiece - 1) / kPiece);
    each(parts.size(), nanoseconds * kPiece, [&](std::size_t piece) {
      double part = 0;
      const std::size_t end = std::min(count, (piece + 1) * kPiece);
      for (std::size_t i = piece * kPiece; i < end; ++i) part += work(i);
      parts[piece] = part;
    });
    return std::accumulate(parts.begin(), parts.end(), 0.0);
  }

  // Throws if the work is to stop.
  void check_in() const;

  // Sets what the next poll is told about the solver.
  void report(int iteration, double residual) const {
    if (std::this_thread::get_id() != owner_) return;
    iteration_ = iteration;
    residual_ = residual;
  }

 private:
  class Crew;

  int threads_;
  Poll poll_;
  std::thread::id owner_;
  std::unique_ptr<Crew> crew_;
  mutable bool sharing_ = false;  // whether helpers may be inside a task
  mutable std::chrono::steady_clock::time_point polled_;
  mutable int iteration_ = 0;
  mutable double residual_ = 0;
};

}  // namespace dynmaxent

#endif  // DYNMAXENT_CORE_WORKERS_H_
