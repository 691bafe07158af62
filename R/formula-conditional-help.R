#' Ties that depend on the past
#'
#' The conditional ensemble models each snapshot given those before it. So any
#' function of the past can be a covariate, covariates can change over time, and
#' ties can be reciprocated, while the likelihood stays exact. The terms on this
#' page go in the formulas of [dynmaxent()], beside any of [dynmaxent-terms].
#'
#' @section The model:
#' Let `A` be the sum of a dyad's terms in `alpha`, and `B` that in `beta`. In
#' the transition from step t to t + 1, an untied dyad forms a tie with log odds
#' `-A`, and a tie lasts with log odds `-(A + B)`. So a term in `alpha` alone
#' moves both alike, and a negative coefficient means more ties. The intercept
#' counts twice, once for each node. `summary(fit, scale = "log odds")` does
#' this arithmetic.
#'
#' The first snapshot is taken as given, and ties need not form as often as they
#' end. A transition counts if its dyad is observed at both steps. In the terms
#' of the past an unobserved dyad is untied, and a step at which nothing was
#' observed is skipped.
#'
#' The ensemble is implied by a term of the past, `mutual()`, a product with a
#' pair or time term, an offset, or an `edgecov()` that changes. For any other
#' formula, ask for it with `ensemble = "conditional"`. It needs the ties
#' themselves: a [temporal_network()].
#'
#' @section Reciprocity:
#' In a directed network, `mutual()` in `alpha` is the cost of a pair that is
#' tied both ways at t + 1. In `beta` it is the further cost if the pair was so
#' at t too. The two directions are then modelled together, and a pair counts
#' only where both are observed. `delrecip()` is the slower kind of reciprocity,
#' in which a tie answers one of the step before.
#'
#' @section Terms of the past:
#' | term | its value for the dyad from i to j |
#' |---|---|
#' | `delrecip()` | 1 if j was tied to i at t |
#' | `shared_partners(type)` | `log(1 + n)`, for `n` partners shared at t |
#' | `inertia(half_life)` | `log(1 + m / mean(m))`, for `m` ties up to t |
#' | `recency()` | 1 over the steps spent in its state; 0 if never tied |
#' | `met_before()` | 1 if it was tied at any step before t |
#' | `activity(half_life)` | `f(i) + f(j)`, with `f = log(1 + 10 d / mean(d))` |
#' | `lagged(f)` | its cell in the matrix that `f` makes of snapshot t |
#'
#' `m` counts the steps at which the dyad was tied, and `d` is a node's sum of
#' `m`. A step's weight halves with each `half_life` since, which is a number of
#' steps or, if the steps have times, a time such as `"2 hours"`. The default,
#' `Inf`, forgets nothing, and 0 takes step t alone. Means are over the dyads or
#' nodes that are present at t. In a directed network `activity()` has four
#' coefficients, for the ties that the sender and the receiver have each sent
#' and received.
#'
#' The function of `lagged()` gets the adjacency matrix, with the nodes' labels,
#' and must return finite numbers in a matrix of the same shape. In a bipartite
#' network its rows are the first mode and its columns the second.
#'
#' @section The shorthand past():
#' `past()` stands for `inertia() + inertia(24) + inertia(2) + recency() +
#' met_before() + activity() + activity(2) + activity(0)`, and `delrecip()` too
#' if the network is directed. It is meant for forecasts, in both formulas. A
#' term that is also written beside it counts once. It can only be added as a
#' whole: write the terms out to drop or multiply one.
#'
#' Its terms are much alike, so each of their log odds, of forming and of
#' lasting, has a normal prior with mean 0 and variance 2. That keeps them
#' finite on any data. `past(variance = 0.1)` draws them in further, which
#' forecasts better where ties are few. The levels of a time term in the same
#' model get a prior about their mean, of variance 2 or `variance` if that is
#' larger, so that an hour without ties is not ruled out. No other term has one.
#'
#' The terms are relative to the network's mean, so they do not follow a drift
#' in its overall activity. Where new ties become rarer with time, the smallest
#' chances come out too high.
#'
#' With the prior, the estimates are the posterior mode. The model's errors are
#' the posterior's, and cluster errors add the prior's part to the data's.
#' [logLik()] is the likelihood at the estimates, and its degrees of freedom,
#' which [AIC()] uses, count only the share of each parameter that the data set.
#'
#' @section Shared partners:
#' In a directed network, `type` says when k is a partner of the dyad from i to
#' j. A bipartite network has no shared partners.
#'
#' | `type` | the ties at t |
#' |---|---|
#' | `"OTP"`, the default | i to k, and k to j |
#' | `"ITP"` | j to k, and k to i |
#' | `"RTP"` | both ways between i and k, and between k and j |
#' | `"OSP"` | i to k, and j to k |
#' | `"ISP"` | k to i, and k to j |
#'
#' The coefficient helps to predict ties, but **does not show closure**: people
#' with a partner in common are often just in the same place, or both busy.
#' [closure_test()] allows for that.
#' Triangles whose ties arise within one step cannot be modelled.
#'
#' @section Covariates that change:
#' A transition takes a covariate's value at its later step, in both formulas,
#' and so it does a time term's. `lag(x)` gives the value at the earlier step,
#' as in `absdiff(lag(mood))` or `edgecov(lag(talks))`.
#'
#' * A node attribute may change in the data; see [temporal_network()]. Or a
#'   formula may name a matrix with a row for each node and a column for each
#'   step. Its rows are matched by their names, which may include other nodes,
#'   or else by position, with a note. **Neither implies the ensemble**, and the
#'   other ensembles use an attribute's first value.
#' * `edgecov()` takes a list with a matrix, graph or table for each step, or an
#'   array with a slice for each. The first step needs one too, though only
#'   `lag()` uses it. Any after the last step serve forecasts.
#' * `edgecov()` also takes a table with a column of times, each row of which
#'   holds at the step of its time only. If it has a column of values as well,
#'   give `ensemble = "conditional"`, or the times are not used. `lag()` does
#'   not take a table: shift its times instead.
#'
#' A forecast takes changing attributes from `newdata`. Past its last known
#' value a covariate stays as it was, and the forecast says so.
#'
#' @section Products and offsets:
#' `a:b` is the product of two terms, and `a * b` adds both as well. So
#' `nodematch(class):season("day")` gives classmates a rhythm of their own, and
#' `mutual():nodematch(class)` their own reciprocity. `node` cannot stand in a
#' product. A product of node attributes alone is a node term, and implies no
#' ensemble.
#'
#' `offset(a)` fixes at 1 the coefficient of a term with one column. Like any
#' term it is a cost, so it lowers the log odds by its value.
#'
#' @section Limits:
#' On a sparse network, the time grows with the steps times the nodes and the
#' dyads that have a past. Some terms need every dyad at every step, and then
#' time and memory grow with the square of the nodes. These are a dense
#' `edgecov()` or `lagged()`, and a product of two things that vary by node,
#' such as `activity():age`. The function of `lagged()` may be called again for
#' the same snapshot, so it must not use random numbers.
#'
#' Some functions need a law for whole paths, and refuse a conditional fit.
#'
#' | not available | in its place |
#' |---|---|
#' | `shrink` | `(1 \| node)` |
#' | `type = "robust"` | the default, cluster errors |
#' | [pair_effects()] | `inertia()` in both formulas |
#' | [significant_ties()], [recovery_study()] | a fit of another ensemble |
#' | [edge_autocovariance()], [moment_covariance()] | [simulate()] |
#' | [score_forecasts()] beyond one step | `horizon = 1` |
#'
#' @seealso `vignette("from-tergm")` for the same models in tergm and btergm.
#' @references
#' The model is a case of that in Hanneke, S., Fu, W. and Xing, E. P. (2010).
#' Discrete temporal models of social networks. *Electronic Journal of
#' Statistics* 4, 585-605.
#'
#' `mutual()` and the types of shared partners are named as in the package ergm,
#' `delrecip()` as in btergm, and `inertia()` and `recency()` after remstats.
#' @examples
#' fit <- dynmaxent(
#'   office,
#'   alpha = ~ nodematch(department) + inertia() + recency(), beta = ~ inertia()
#' )
#' summary(fit, scale = "log odds")
#'
#' # A term of your own: the walks of three ties between two nodes.
#' walks <- function(ties) log1p(ties %*% ties %*% ties)
#' coef(update(fit, alpha = ~ . + lagged(walks)))
#'
#' # An attribute with a value for each node at each step.
#' workload <- sin(outer(1:30, 1:120))
#' rownames(workload) <- node_attributes(office)$node
#' dynmaxent(office, ~ workload + lag(workload), ~1, ensemble = "conditional")
#' @name dynmaxent-conditional
#' @aliases mutual delrecip shared_partners lagged inertia recency met_before
#' @aliases activity past
NULL
