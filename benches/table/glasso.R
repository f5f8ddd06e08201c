# Fits s.f64 with the zeros of l.f64 and no penalty, at glasso's default accuracy.
# Prints the seconds taken and the objective.
read <- function(path) {
  values <- readBin(path, "double", file.size(path) / 8, endian = "little")
  matrix(values, sqrt(length(values)))
}
s <- read("s.f64")
zero <- which(read("l.f64") == 0 & upper.tri(s), arr.ind = TRUE)
seconds <- system.time(fit <- suppressWarnings(glasso::glasso(s, rho = 0, zero = zero)))[["elapsed"]]
l <- (fit$wi + t(fit$wi)) / 2
cat(sprintf("%.6f %.12f\n", seconds, sum(s * l) - determinant(l)$modulus))
