# glmnet.R LOSS K|auto MAX_K FILE...: fits each file, and prints the models as JSON.
suppressMessages({
  library(Matrix)
  library(glmnet)
})

read_npy <- function(path) {
  file <- file(path, "rb")
  on.exit(close(file))
  readBin(file, "raw", 8)
  header <- rawToChar(readBin(file, "raw", readBin(file, "integer", size = 2, signed = FALSE)))
  shape <- as.numeric(strsplit(sub(".*\\((.*)\\).*", "\\1", header), ", ?")[[1]])
  values <- readBin(file, "double", prod(shape))
  if (length(shape) == 1) return(values)
  by_column <- grepl("True", header)
  dim(values) <- if (by_column) shape else rev(shape)
  if (by_column) values else t(values)
}

read_samples <- function(path) {
  if (endsWith(path, ".npy")) return(list(x = read_npy(path), y = read_npy(sub("\\.npy$", "-targets.npy", path))))
  lines <- readLines(path, warn = FALSE)
  counts <- nchar(lines, "bytes") - nchar(gsub(":", "", lines, fixed = TRUE), "bytes")
  numbers <- scan(text = chartr(":", " ", lines), quiet = TRUE)
  labels <- cumsum(c(1, head(2 * counts + 1, -1)))
  pairs <- numbers[-labels]
  x <- sparseMatrix(i = rep(seq_along(lines), counts), j = pairs[c(TRUE, FALSE)], x = pairs[c(FALSE, TRUE)],
                    dims = c(length(lines), max(pairs[c(TRUE, FALSE)])))
  list(x = x, y = numbers[labels])
}

fit <- function(path, loss, k, max_k) {
  data <- read_samples(path)
  family <- if (loss == "logistic") "binomial" else "gaussian"
  y <- if (loss == "logistic") data$y > 0 else data$y
  invisible(gc())
  start <- Sys.time()
  model <- suppressWarnings(if (k == "auto") {
    cv.glmnet(data$x, y, family = family, foldid = (seq_along(y) - 1) %% 5 + 1, dfmax = max_k)
  } else {
    glmnet(data$x, y, family = family, dfmax = as.integer(k))
  })
  seconds <- as.numeric(Sys.time() - start, units = "secs")
  values <- as.numeric(coef(model, s = if (k == "auto") "lambda.min" else min(model$lambda)))
  chosen <- which(values[-1] != 0)
  if (k != "auto") {
    # The path's last model may have passed k: keep its k strongest features.
    strength <- vapply(chosen, function(j) abs(values[j + 1]) * sd(data$x[, j]), 0)
    chosen <- head(chosen[order(-strength)], as.integer(k))
  }
  list(fit_seconds = seconds, intercept = values[1],
       coefficients = setNames(as.list(values[chosen + 1]), as.character(chosen)))
}

arguments <- commandArgs(TRUE)
# The first call loads code, which is no part of a fit's time.
invisible(glmnet(diag(10), 1:10))
models <- lapply(arguments[-(1:3)], fit, arguments[1], arguments[2], as.integer(arguments[3]))
result <- c(models[[1]], list(models = models, version = as.character(packageVersion("glmnet"))))
cat(jsonlite::toJSON(result, auto_unbox = TRUE, digits = NA), "\n")
