# near_pd.R FILE: the nearest correlation matrix by Matrix::nearPD, as JSON.
suppressMessages(library(Matrix))

broken <- unname(as.matrix(read.csv(commandArgs(TRUE)[1], header = FALSE)))
# The first call loads code, which is no part of a fit's time.
invisible(nearPD(matrix(c(1, 2, 2, 1), 2), corr = TRUE, base.matrix = TRUE))
invisible(gc())
start <- Sys.time()
fit <- nearPD(broken, corr = TRUE, base.matrix = TRUE, maxit = 1000)
seconds <- as.numeric(Sys.time() - start, units = "secs")
result <- list(fit_seconds = seconds, near_distance = norm(broken - fit$mat, "F"), iterations = fit$iterations,
               version = as.character(packageVersion("Matrix")))
cat(jsonlite::toJSON(result, auto_unbox = TRUE, digits = NA), "\n")
