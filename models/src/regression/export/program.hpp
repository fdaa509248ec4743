#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "regression/losses/family.hpp"
#include "regression/model.hpp"

/// A model as source code. The user's text appears in quoted literals alone, never in a comment or a name.
namespace foursplit::detail::regression {

/// What the languages share: a model's prediction, step by step.
class Program {
 public:
  /// The model must outlive it.
  explicit Program(const Model& model);

  enum class Result {
    numbers,      ///< One for each output, by the link.
    probability,  ///< Of the positive class.
    label,        ///< Of the output that scores highest.
  };
  /// A cell as it may be written, and its level. A missing cell is empty.
  struct Spelling {
    std::string text;
    std::size_t level;
  };

  const Model& model;
  const Schema& schema;
  std::vector<FormulaTerm> terms;  ///< One for each coefficient.
  std::vector<std::size_t> order;  ///< Of those, by column.
  Link link;
  Result result;
  std::vector<double> missing_numbers;
  std::string offset;  ///< The column that is added to η, if the model has offsets.

  double coefficient(std::size_t term, std::size_t output) const {
    return model.coefficients[term * model.outputs() + output];
  }
  std::vector<Spelling> spellings(std::size_t column) const;
  /// What a feature's values are held within.
  Bounds range(std::size_t feature) const;
  /// The same for a term, without an end that its factors cannot pass.
  Bounds limits(const FormulaTerm& term) const;

  /// A statement for each term, which adds it to eta[output]. Feature j is the variable xj.
  std::string sums(std::string_view max, std::string_view min, std::string_view end) const;
};

/// A finite number, exactly, and so that no language takes it for an integer.
std::string literal(double number);
/// "x - 2.0", "x + 2.0" or "x".
std::string minus(const std::string& text, double number);

std::string sql_source(const Program& program);
std::string c_source(const Program& program);
std::string python_source(const Program& program);

}  // namespace foursplit::detail::regression
