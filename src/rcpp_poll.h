#ifndef DYNMAXENT_RCPP_POLL_H_
#define DYNMAXENT_RCPP_POLL_H_

#include <Rcpp/Lightest>

namespace dynmaxent {

// Lets R see an interrupt or a time limit. Rcpp::checkUserInterrupt() would
// turn the latter's error into an interrupt, which no error handler catches.
inline void poll_r() {
  Rcpp::unwindProtect(
      [](void* /*data*/) {
        R_CheckUserInterrupt();
        return R_NilValue;
      },
      nullptr);
}

}  // namespace dynmaxent

#endif  // DYNMAXENT_RCPP_POLL_H_
