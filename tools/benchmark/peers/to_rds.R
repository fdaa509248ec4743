# to_rds.R FILE RDS ...: saves each .npy or LIBSVM file in R's own format, so that no race times this parser.
suppressMessages(library(Matrix))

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

paths <- matrix(commandArgs(TRUE), nrow = 2)
for (at in seq_len(ncol(paths))) {
  part <- paste0(paths[2, at], ".part")
  saveRDS(read_samples(paths[1, at]), part, compress = FALSE)
  file.rename(part, paths[2, at])
}
