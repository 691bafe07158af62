#include "core/support/workers.h"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <utility>
#include <vector>

namespace dynmaxent {
namespace {

using Clock = std::chrono::steady_clock;

constexpr double kRangeNanoseconds = 2e4;
// Below this much work a helper costs more than it saves; and the same for one
// that has yet to be started.
constexpr double kHelperNanoseconds = 4e4;
constexpr double kStartNanoseconds = 2e5;
// Passes follow each other closely, and waking a thread takes about this long.
constexpr std::chrono::microseconds kAlert(200);
constexpr std::chrono::milliseconds kBetweenPolls(100);

// Ends a helper's task once another task has failed.
struct Cancelled {};

}  // namespace

// Threads that wait for a seat at the current job.
class Workers::Crew {
 public:
  Crew() = default;
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;
  ~Crew() {
    signal([this] { dismissed_ = true; });
    for (std::thread& helper : helpers_) helper.join();
  }

  int size() const { return static_cast<int>(helpers_.size()); }
  bool has_failed() const { return failed_; }

  void hire(int count) {
    try {
      while (size() < count) helpers_.emplace_back([this] { serve(); });
    } catch (const std::system_error&) {
      return;  // The threads that did start share the work.
    }
  }

  // Runs `job` here and on up to `count` helpers, and `idle` while waiting for
  // them. What is thrown on this thread comes first, as it may be an interrupt.
  void share(int count, const std::function<void()>& job,
             const std::function<void()>& idle) {
    job_ = &job;
    finished_ = 0;
    signal([&] { seats_ = count; });
    std::exception_ptr own = attempt(job);
    const int seated = count - seats_.exchange(0);
    while (!await([&] { return finished_ == seated; })) {
      if (!own) own = attempt(idle);
    }
    failed_ = false;
    const std::exception_ptr theirs = std::exchange(failure_, nullptr);
    if (own || theirs) std::rethrow_exception(own ? own : theirs);
  }

 private:
  template <typename Change>
  void signal(Change change) {
    const std::lock_guard<std::mutex> guard(lock_);
    change();
    changed_.notify_all();
  }

  // Gives up after the time between two polls.
  template <typename Test>
  bool await(Test is_ready) {
    for (const auto until = Clock::now() + kAlert; Clock::now() < until;) {
      if (is_ready()) return true;
      std::this_thread::yield();
    }
    std::unique_lock<std::mutex> guard(lock_);
    return changed_.wait_for(guard, kBetweenPolls, is_ready);
  }

  std::exception_ptr attempt(const std::function<void()>& work) {
    try {
      work();
    } catch (const Cancelled&) {
      return nullptr;
    } catch (...) {
      failed_ = true;
      return std::current_exception();
    }
    return nullptr;
  }

  void serve() {
    while (!dismissed_) {
      await([this] { return seats_ > 0 || dismissed_; });
      int seats = seats_;
      if (seats == 0 || !seats_.compare_exchange_strong(seats, seats - 1))
        continue;
      const std::exception_ptr failure = attempt(*job_);
      signal([&] {
        if (failure) failure_ = failure;
        ++finished_;
      });
    }
  }

  std::vector<std::thread> helpers_;
  std::mutex lock_;
  std::condition_variable changed_;
  const std::function<void()>* job_ = nullptr;
  std::atomic<int> seats_{0}, finished_{0};
  std::atomic<bool> failed_{false}, dismissed_{false};
  std::exception_ptr failure_;
};

Workers::Workers(int threads, Poll poll)
    : threads_(threads),
      poll_(std::move(poll)),
      owner_(std::this_thread::get_id()),
      crew_(std::make_unique<Crew>()),
      polled_(Clock::now()) {}

Workers::~Workers() = default;

void Workers::check_in() const {
  if (crew_->has_failed()) throw Cancelled();
  if (std::this_thread::get_id() != owner_) return;
  const auto now = Clock::now();
  if (now - polled_ < kBetweenPolls) return;
  polled_ = now;
  poll_(iteration_, residual_);
}

void Workers::run(std::size_t count, double nanoseconds,
                  const Task& task) const {
  const auto range = static_cast<std::size_t>(
      1 + kRangeNanoseconds / std::max(nanoseconds, 1.0));
  std::atomic<std::size_t> next{0};
  const auto work = [&] {
    for (std::size_t begin = next.fetch_add(range); begin < count;
         begin = next.fetch_add(range)) {
      task(begin, std::min(count, begin + range));
      check_in();
    }
  };
  if (sharing_ || count <= range) return work();
  const auto worth = [&](double cost) {
    return static_cast<int>(
        std::min<double>(threads_ - 1, count * nanoseconds / cost));
  };
  crew_->hire(worth(kStartNanoseconds));
  const int helpers = std::min(worth(kHelperNanoseconds), crew_->size());
  if (helpers == 0) return work();
  sharing_ = true;
  try {
    crew_->share(helpers, work, [this] { check_in(); });
  } catch (...) {
    sharing_ = false;
    throw;
  }
  sharing_ = false;
}

}  // namespace dynmaxent
