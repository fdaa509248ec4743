# glmnet_table.R LOSS TRAIN.csv TEST.csv ...: cv.glmnet on each pair of tables, whose last column is the target.
# It prints the means of the fit's time, the test error and the size as JSON.
suppressMessages(library(glmnet))

# Text becomes indicators, and a missing cell the training mean.
encode <- function(table, is_training) {
  x <- if (all(vapply(table, is.numeric, TRUE))) {
    as.matrix(table)
  } else {
    model.matrix(~., model.frame(~., table, na.action = na.pass))[, -1]
  }
  for (j in which(colSums(is.na(x)) > 0)) x[is.na(x[, j]), j] <- mean(x[is_training, j], na.rm = TRUE)
  x
}

fit <- function(loss, training_path, test_path) {
  lines <- readLines(training_path)
  table <- read.csv(text = c(lines, readLines(test_path)[-1]), stringsAsFactors = TRUE, na.strings = c("", "NA"))
  is_training <- seq_len(nrow(table)) < length(lines)
  x <- encode(table[-ncol(table)], is_training)
  y <- if (loss == "squared") table[[ncol(table)]] else factor(table[[ncol(table)]])
  family <- if (loss == "squared") "gaussian" else if (nlevels(y) > 2) "multinomial" else "binomial"
  training <- x[is_training, ]
  invisible(gc())
  start <- Sys.time()
  model <- suppressWarnings(cv.glmnet(training, y[is_training], family = family, nfolds = 5))
  seconds <- as.numeric(Sys.time() - start, units = "secs")

  # From the link, since glmnet's own probabilities overflow on a far row.
  link <- drop(predict(model, x[!is_training, ], s = "lambda.min"))
  truth <- as.numeric(y[!is_training])
  if (loss == "squared") {
    errors <- (link - truth)^2
  } else {
    if (family == "binomial") link <- cbind(0, link)
    link <- link - apply(link, 1, max)
    errors <- log(rowSums(exp(link))) - link[cbind(seq_along(truth), truth)]
  }
  in_use <- vapply(c(coef(model, s = "lambda.min")), function(values) as.numeric(values)[-1] != 0, logical(ncol(x)))
  c(fit_seconds = seconds, test_error = mean(errors), nonzeros = sum(rowSums(in_use) > 0))
}

arguments <- commandArgs(TRUE)
paths <- matrix(arguments[-1], nrow = 2)
set.seed(0)
# The first calls load code, which is no part of a fit's time.
for (family in c("gaussian", "binomial", "multinomial")) {
  invisible(cv.glmnet(matrix(rnorm(120), 60), rep(0:1, 30), family = family, nfolds = 3))
}
means <- rowMeans(apply(paths, 2, function(pair) fit(arguments[1], pair[1], pair[2])))
result <- c(as.list(means), version = as.character(packageVersion("glmnet")))
cat(jsonlite::toJSON(result, auto_unbox = TRUE, digits = NA), "\n")
