# one_class.R FOLDER FACTORS L2 PASSES: fits LIBMF's one-class loss to FOLDER/pairs, which holds the rows and
# then the columns from 0. Writes FOLDER/P and FOLDER/Q, and prints the seconds.
library(recosystem)

arguments <- commandArgs(TRUE)
in_folder <- function(name) file.path(arguments[1], name)
pairs <- matrix(readBin(in_folder("pairs"), "integer", file.size(in_folder("pairs")) / 4), ncol = 2)
numbers <- as.numeric(arguments[-1])
options <- list(loss = "row_log", dim = numbers[1], costp_l2 = numbers[2], costq_l2 = numbers[2],
                niter = numbers[3], nthread = 1, verbose = FALSE)
source <- data_memory(pairs[, 1], pairs[, 2], rep(1, nrow(pairs)))
model <- Reco()
set.seed(0)
start <- Sys.time()
model$train(source, opts = options)
cat(as.numeric(Sys.time() - start, units = "secs"))
factors <- model$output(out_memory(), out_memory())
for (name in c("P", "Q")) writeBin(as.numeric(t(factors[[name]])), in_folder(name))
