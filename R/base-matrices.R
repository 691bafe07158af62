# Small symmetric matrices, whose rows may be on very different scales.

symmetrised <- function(matrix) {
  (matrix + t(matrix)) / 2
}

# `root` and `back`, such that t(root) %*% matrix %*% root is the identity and
# crossprod(back) is the matrix. Its null space is left out.
whitening <- function(matrix) {
  if (!all(is.finite(matrix))) {
    abort(
      "too_little_data",
      "A covariance of this fit is not finite: the data are ",
      "too few for its formulas. Try simpler ones."
    )
  }
  scale <- sqrt(pmax(diag(matrix), 1e-300))
  # Rounding can leave a variance of zero beside covariances that are not.
  varies <- diag(matrix) > 1e-300
  matrix <- matrix * tcrossprod(varies)
  parts <- eigen(matrix / tcrossprod(scale), symmetric = TRUE)
  kept <- parts$values > 1e-12 * max(parts$values, 1)
  vectors <- parts$vectors[, kept, drop = FALSE] * varies
  sizes <- sqrt(parts$values[kept])
  list(
    root = t(t(vectors / scale) / sizes), back = t(vectors * scale) * sizes
  )
}

# The matrix with `change` applied to its eigenvalues.
on_eigenvalues <- function(matrix, change) {
  if (!length(matrix)) {
    return(matrix)
  }
  parts <- eigen(symmetrised(matrix), symmetric = TRUE)
  parts$vectors %*% (t(parts$vectors) * change(pmax(parts$values, 0)))
}

sandwich <- function(bread, meat) {
  crossprod(bread, meat %*% bread)
}

# The L for which t(L) %*% from %*% L is `to`, and which rotates nothing.
covariance_map <- function(from, to) {
  basis <- whitening(from)
  basis$root %*% on_eigenvalues(sandwich(basis$root, to), sqrt) %*% basis$back
}

block_diagonal <- function(first, second) {
  rbind(
    cbind(first, matrix(0, nrow(first), ncol(second))),
    cbind(matrix(0, nrow(second), ncol(first)), second)
  )
}

# The columns after the first `fixed` that earlier ones do not span.
independent_of <- function(columns, fixed) {
  columns <- columns[
    !duplicated(drop(columns %*% sin(seq_len(ncol(columns))))), , drop = FALSE
  ]
  if (!nrow(columns)) {
    return(integer())
  }
  decomposition <- qr(columns)
  kept <- decomposition$pivot[seq_len(decomposition$rank)] - fixed
  kept[kept > 0L]
}

# Each unit's 2 x 2 block times its rows of the columns, and the inverse of
# that.
times_blocks <- function(blocks, columns) {
  top <- seq_len(nrow(blocks))
  r <- columns[top, , drop = FALSE]
  q <- columns[-top, , drop = FALSE]
  rbind(
    blocks[, 1L] * r + blocks[, 2L] * q, blocks[, 2L] * r + blocks[, 3L] * q
  )
}

solve_blocks <- function(blocks, columns) {
  inverse <- function(size, scale) ifelse(size > 1e-13 * scale, 1 / size, 0)
  first <- inverse(blocks[, 1L], blocks[, 3L] + 1e-200)
  slope <- blocks[, 2L] * first
  second <- inverse(blocks[, 3L] - slope * blocks[, 2L], blocks[, 3L] + 1e-200)
  times_blocks(
    cbind(first + slope^2 * second, -slope * second, second), columns
  )
}
