# glmnet.R LOSS K|auto MAX_K RDS...: fits each file from to_rds.R, and prints the models as JSON.
suppressMessages({
  library(Matrix)
  library(glmnet)
})

fit <- function(path, loss, k, max_k) {
  data <- readRDS(path)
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
for (x in list(diag(30), as(diag(30), "CsparseMatrix"))) {
  for (family in c("gaussian", "binomial")) invisible(glmnet(x, rep(0:1, 15), family = family, nlambda = 3))
}
models <- lapply(arguments[-(1:3)], fit, arguments[1], arguments[2], as.integer(arguments[3]))
result <- c(models[[1]], list(models = models, version = as.character(packageVersion("glmnet"))))
cat(jsonlite::toJSON(result, auto_unbox = TRUE, digits = NA), "\n")
