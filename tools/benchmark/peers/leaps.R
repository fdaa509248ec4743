# leaps.R K FILE: the best subset of K features by branch and bound. The table's last column is the target.
library(leaps)

arguments <- commandArgs(TRUE)
k <- as.integer(arguments[1])
table <- na.omit(read.csv(arguments[2], stringsAsFactors = TRUE))
x <- model.matrix(~., table[-ncol(table)])[, -1]
y <- table[[ncol(table)]]
# The first call loads code, which is no part of a fit's time.
invisible(regsubsets(x[, 1:3], y))
start <- Sys.time()
search <- regsubsets(x, y, nvmax = k, method = "exhaustive", really.big = TRUE)
seconds <- as.numeric(Sys.time() - start, units = "secs")
result <- list(fit_seconds = seconds, rss = summary(search)$rss[k], gap = 0)
cat(jsonlite::toJSON(result, auto_unbox = TRUE, digits = NA), "\n")
