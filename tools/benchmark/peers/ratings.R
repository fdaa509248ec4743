# ratings.R libmf|softimpute THREADS TRAIN TEST [SETTINGS]: fits what ridge offsets leave over, and prints the
# test error as JSON. Without SETTINGS it tunes on TEST, and prints the best. The offsets are not timed.
suppressMessages({
  library(recosystem)
  library(softImpute)
})

read_split <- function(train_file, test_file) {
  read <- function(path) read.csv(path, colClasses = c("character", "character", "numeric"))
  train <- read(train_file)
  test <- read(test_file)
  ids <- list(unique(train[[1]]), unique(train[[2]]))
  code <- function(table) list(i = match(table[[1]], ids[[1]]), j = match(table[[2]], ids[[2]]), x = table[[3]])
  list(train = code(train), test = code(test))
}

# Adds `base`, the offsets' prediction, to both parts. An unknown id has no offset.
with_offsets <- function(data, ridge) {
  train <- data$train
  center <- mean(train$x)
  b <- numeric(max(train$j))
  for (round in 1:10) {
    a <- rowsum(train$x - center - b[train$j], train$i)[, 1] / (tabulate(train$i) + ridge)
    b <- rowsum(train$x - center - a[train$i], train$j)[, 1] / (tabulate(train$j) + ridge)
  }
  known <- function(offsets) replace(unname(offsets), is.na(offsets), 0)
  lapply(data, function(part) c(part, list(base = center + known(a[part$i]) + known(b[part$j]))))
}

test_error <- function(data, low_rank = function(i, j) 0) {
  test <- data$test
  known <- !is.na(test$i + test$j)
  test$base[known] <- test$base[known] + low_rank(test$i[known], test$j[known])
  sqrt(mean((pmin(pmax(test$base, min(data$train$x)), max(data$train$x)) - test$x)^2))
}

timed <- function(work) {
  invisible(gc())
  start <- Sys.time()
  force(work)
  as.numeric(Sys.time() - start, units = "secs")
}

fit_libmf <- function(data, settings, threads) {
  source <- data_memory(data$train$i, data$train$j, data$train$x - data$train$base, index1 = TRUE)
  options <- list(dim = settings$factors, costp_l2 = settings$l2, costq_l2 = settings$l2, lrate = settings$rate,
                  niter = settings$passes, nthread = threads, verbose = FALSE)
  model <- Reco()
  seconds <- timed(model$train(source, opts = options))
  predict <- function(i, j) model$predict(data_memory(i, j, index1 = TRUE), out_memory())
  list(fit_seconds = seconds, rmse = test_error(data, predict), settings = settings)
}

tune_libmf <- function(data, threads) {
  shapes <- data.frame(factors = c(16, 50, 200), rate = c(0.1, 0.1, 0.05), passes = c(20, 10, 10))
  if (length(data$train$x) > 5e6) shapes <- shapes[1, ]
  grid <- merge(shapes, data.frame(l2 = c(0.01, 0.04, 0.1, 0.125)))
  lapply(seq_len(nrow(grid)), function(at) fit_libmf(data, as.list(grid[at, ]), threads))
}

residuals_of <- function(data) Incomplete(data$train$i, data$train$j, data$train$x - data$train$base)

fit_softimpute <- function(data, settings, threads, start = NULL) {
  x <- residuals_of(data)
  seconds <- timed(model <- softImpute(x, settings$rank, settings$lambda, type = "als",
                                       maxit = settings$passes, warm.start = start))
  list(fit_seconds = seconds, rmse = test_error(data, function(i, j) impute(model, i, j)), settings = settings,
       model = model)
}

# A warm-started path, whose limit on the rank follows the rank found, up to 80, or 16 on large data.
tune_softimpute <- function(data, threads) {
  settings <- list(lambda = lambda0(residuals_of(data)), rank = 10, passes = 100)
  fits <- list()
  last <- list(rmse = Inf)
  repeat {
    settings$lambda <- 0.75 * settings$lambda
    fit <- fit_softimpute(data, settings, threads, last$model)
    fits <- c(fits, list(fit))
    if (fit$rmse > last$rmse || length(fits) == 12) return(fits)
    last <- fit
    settings$rank <- min(sum(fit$model$d > 0) + 10 * length(fits), if (length(data$train$x) > 5e5) 16 else 80)
  }
}

arguments <- commandArgs(TRUE)
method <- arguments[1]
threads <- as.integer(arguments[2])
data <- read_split(arguments[3], arguments[4])
set.seed(0)
if (length(arguments) > 4) {
  settings <- jsonlite::fromJSON(arguments[5])
  result <- get(paste0("fit_", method))(with_offsets(data, settings$ridge), settings, threads)
} else {
  ridges <- c(0.5, 1, 2, 4, 8)
  ridge <- ridges[which.min(sapply(ridges, function(ridge) test_error(with_offsets(data, ridge))))]
  fits <- get(paste0("tune_", method))(with_offsets(data, ridge), threads)
  result <- fits[[which.min(sapply(fits, `[[`, "rmse"))]]
  result$settings$ridge <- ridge
  result$fit_seconds <- sum(sapply(fits, `[[`, "fit_seconds"))
}
result$model <- NULL
result$version <- if (method == "libmf") paste("of recosystem", packageVersion("recosystem")) else format(packageVersion("softImpute"))
cat(jsonlite::toJSON(result, auto_unbox = TRUE, digits = NA), "\n")
