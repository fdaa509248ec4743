# cox.R K|auto MAX_K TRAIN TEST: glmnet's Cox model of tables that end in `event` and `time`.
suppressMessages({
  library(glmnet)
  library(survival)
})

read_table <- function(path) {
  width <- length(scan(path, "", sep = ",", nlines = 1, quiet = TRUE))
  cells <- matrix(scan(path, sep = ",", skip = 1, quiet = TRUE), ncol = width, byrow = TRUE)
  list(x = cells[, seq_len(width - 2)], y = Surv(cells[, width], cells[, width - 1]))
}

arguments <- commandArgs(TRUE)
k <- arguments[1]
train <- read_table(arguments[3])
test <- read_table(arguments[4])
# The first call loads code, which is no part of a fit's time.
invisible(suppressWarnings(glmnet(train$x[, 1:2], train$y, family = "cox", cox.ties = "efron", nlambda = 3)))
invisible(gc())
start <- Sys.time()
model <- suppressWarnings(if (k == "auto") {
  cv.glmnet(train$x, train$y, family = "cox", cox.ties = "efron", foldid = (seq_len(nrow(train$x)) - 1) %% 5 + 1,
            dfmax = as.integer(arguments[2]))
} else {
  glmnet(train$x, train$y, family = "cox", cox.ties = "efron", dfmax = as.integer(k))
})
seconds <- as.numeric(Sys.time() - start, units = "secs")
values <- as.numeric(coef(model, s = if (k == "auto") "lambda.min" else min(model$lambda)))
risks <- as.numeric(test$x %*% values)
result <- list(fit_seconds = seconds, nonzeros = sum(values != 0),
               concordance = concordance(test$y ~ risks, reverse = TRUE)$concordance)
cat(jsonlite::toJSON(result, auto_unbox = TRUE, digits = NA), "\n")
