#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "samples/memory/samples_from.hpp"
#include "samples/read/read_samples.hpp"
#include "samples/training/training_set.hpp"
#include "support/support.hpp"

namespace foursplit::test {

using Rows = std::vector<std::vector<double>>;
using Numbers = std::vector<double>;
using Texts = std::vector<std::string>;

inline Rows rows_in(const detail::MatrixView& matrix) {
  Rows rows(detail::rows_of(matrix), Numbers(detail::columns_of(matrix)));
  for (std::size_t j = 0; j < detail::columns_of(matrix); ++j) {
    if (const auto* sparse = std::get_if<detail::SparseView>(&matrix)) {
      for (std::size_t k = sparse->starts[j]; k < sparse->starts[j + 1]; ++k) {
        BOOST_REQUIRE(k == sparse->starts[j] || sparse->indices[k - 1] < sparse->indices[k]);
        rows[sparse->indices[k]][j] = sparse->values[k];
      }
    } else {
      for (std::size_t i = 0; i < rows.size(); ++i)
        rows[i][j] = std::get<detail::DenseView>(matrix).column(j)[i];
    }
  }
  return rows;
}

inline std::string joined(const Texts& texts) {
  std::string all;
  for (const std::string& text : texts) all += text + "\n";
  return all;
}

inline std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

/// The bytes of a file called "data", read for training.
struct Trained {
  explicit Trained(std::string_view bytes, const SampleOptions& options = {},
                   detail::ReferenceLevel reference = detail::ReferenceLevel::first)
      : samples(read_samples(Scratch().write("data", bytes), options)), set(samples, alone, reference) {}

  Rows rows() const { return rows_in(set.features); }
  Texts names() const {
    Texts found;
    for (std::size_t j = 0; j < detail::columns_of(set.features); ++j) found.push_back(set.feature_name(j));
    return found;
  }
  detail::Schema schema() const {
    std::vector<detail::Index> all(detail::columns_of(set.features));
    for (detail::Index j = 0; j < all.size(); ++j) all[j] = j;
    return set.schema(all);
  }
  bool warns(std::string_view part) const { return contains(joined(set.warnings), part); }

  detail::Reducer alone;
  Samples samples;
  detail::TrainingSet set;
};

inline void check_message(const std::string& message, const Texts& parts) {
  for (const std::string& part : parts)
    BOOST_TEST(contains(message, part), "'" << message << "' lacks '" << part << "'");
}

/// Training on the bytes must fail with a message that has all the parts.
inline void check_refused(std::string_view bytes, const Texts& parts, const SampleOptions& options = {}) {
  check_message(error_of([&] { Trained(bytes, options).set.numeric_targets(); }), parts);
}

}  // namespace foursplit::test
