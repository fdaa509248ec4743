#include "write/matrices.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "archive/npy.hpp"
#include "core/parallel.hpp"
#include "storage/transpose.hpp"
#include "write/csv.hpp"

namespace foursplit::detail {
namespace {

void append_index(std::string& text, std::size_t index) {
  const fmt::format_int digits(index);
  text.append(digits.data(), digits.size());
}

/// Formats `count` items of about `cells` numbers each on all threads, and writes them in order.
void write_items(std::ostream& out, std::size_t count, std::size_t cells,
                 FunctionRef<void(std::string&, std::size_t item)> format) {
  const ThreadScope threads;
  const std::size_t block = std::max<std::size_t>(1, 32768 / std::max<std::size_t>(cells, 1));
  std::vector<std::string> texts(4 * thread_count());
  for (std::size_t done = 0; done < count && out; done += block * texts.size()) {
    parallel_blocks(std::min(block * texts.size(), count - done), block,
                    [&](std::size_t begin, std::size_t end) {
                      for (std::size_t item = begin; item < end; ++item)
                        format(texts[begin / block], done + item);
                    });
    for (std::string& text : texts) {
      out << text;
      text.clear();
    }
  }
}

/// A matrix to be gone through row by row.
class RowView {
 public:
  explicit RowView(const MatrixView& matrix) : dense_(std::get_if<DenseView>(&matrix)) {
    if (dense_ == nullptr) by_rows_ = transposed(std::get<SparseView>(matrix));
  }

  std::size_t usual_length() const {
    return dense_ != nullptr ? dense_->columns
                             : by_rows_.values.size() / std::max<std::size_t>(by_rows_.columns, 1);
  }

  /// Calls visit(column, value) for the stored entries of a row.
  template <class Visit>
  void for_each(std::size_t row, const Visit& visit) const {
    if (dense_ != nullptr) {
      for (std::size_t j = 0; j < dense_->columns; ++j) visit(j, dense_->column(j)[row]);
    } else {
      for (std::size_t k = by_rows_.starts[row]; k < by_rows_.starts[row + 1]; ++k)
        visit(by_rows_.indices[k], by_rows_.values[k]);
    }
  }

 private:
  const DenseView* dense_;
  SparseMatrix by_rows_;
};

void write_array(std::ostream& out, std::vector<std::size_t> shape, const double* values) {
  const bool by_columns = shape.size() > 1;
  const NpyHeader header = npy_header_of<double>(std::move(shape), by_columns);
  out << format_npy_header(header);
  out.write(reinterpret_cast<const char*>(values), static_cast<std::streamsize>(header.data_bytes()));
}

}  // namespace

void write_libsvm(std::ostream& out, const MatrixView& features, std::span<const double> targets) {
  const RowView rows(features);
  write_items(out, rows_of(features), rows.usual_length(), [&](std::string& text, std::size_t row) {
    append_number(text, targets.empty() ? 0 : targets[row]);
    rows.for_each(row, [&](std::size_t column, double value) {
      if (value == 0) return;
      append_index(text += ' ', column + 1);
      append_number(text += ':', value);
    });
    text += '\n';
  });
}

void write_table(std::ostream& out, const MatrixView& features, std::span<const double> targets,
                 std::span<const std::string> names) {
  std::string header;
  for (const std::string& name : names) {
    append_cell(header, name);
    header += &name == &names.back() ? '\n' : ',';
  }
  out << header;
  const RowView rows(features);
  const std::size_t columns = columns_of(features);
  write_items(out, rows_of(features), columns, [&](std::string& text, std::size_t row) {
    std::size_t next = 0;
    rows.for_each(row, [&](std::size_t column, double value) {
      for (; next < column; ++next) text += "0,";
      append_number(text, value);
      text += ',';
      ++next;
    });
    for (; next < columns; ++next) text += "0,";
    if (!targets.empty()) {
      append_number(text, targets[row]);
    } else if (columns > 0) {
      text.pop_back();
    }
    text += '\n';
  });
}

void write_matrix_market(std::ostream& out, const MatrixView& matrix) {
  if (const auto* dense = std::get_if<DenseView>(&matrix)) {
    out << fmt::format("%%MatrixMarket matrix array real general\n{} {}\n", dense->rows, dense->columns);
    write_items(out, dense->rows * dense->columns, 1, [&](std::string& text, std::size_t k) {
      append_number(text, dense->values[k]);
      text += '\n';
    });
    return;
  }
  const auto& sparse = std::get<SparseView>(matrix);
  const std::size_t count = sparse.starts[sparse.columns];
  out << fmt::format("%%MatrixMarket matrix coordinate real general\n{} {} {}\n", sparse.rows, sparse.columns,
                     count);
  write_items(out, sparse.columns, count / (sparse.columns + 1), [&](std::string& text, std::size_t j) {
    for (std::size_t k = sparse.starts[j]; k < sparse.starts[j + 1]; ++k) {
      append_index(text, sparse.indices[k] + std::size_t{1});
      append_index(text += ' ', j + 1);
      append_number(text += ' ', sparse.values[k]);
      text += '\n';
    }
  });
}

void write_npy(std::ostream& out, const DenseView& matrix) {
  write_array(out, {matrix.rows, matrix.columns}, matrix.values);
}

void write_npy(std::ostream& out, std::span<const double> vector) {
  write_array(out, {vector.size()}, vector.data());
}

}  // namespace foursplit::detail
