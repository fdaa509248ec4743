#include "generate/feasibility.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>
#include <sstream>

#include "core/fail.hpp"
#include "core/random.hpp"
#include "generate/feasibility_sudoku.hpp"
#include "storage/vector.hpp"
#include "write/csv.hpp"
#include "write/matrices.hpp"

namespace foursplit::detail {
namespace {

using Groups = std::vector<std::vector<std::size_t>>;
using Numbers = std::vector<double>;

constexpr std::size_t most_cells = 10'000'000;

template <class Range>
std::string list(const Range& items) {
  return fmt::format("[{}]", fmt::join(items, ", "));
}

template <class Rows>
std::string list_of_lists(const Rows& rows) {
  std::vector<std::string> lines(rows.size());
  std::ranges::transform(rows, lines.begin(), [](const auto& row) { return list(row); });
  return fmt::format("[\n      {}\n    ]", fmt::join(lines, ",\n      "));
}

std::string json_string(std::string_view text) {
  std::string escaped;
  for (const char byte : text) {
    const bool is_special = byte == '"' || byte == '\\' || static_cast<unsigned char>(byte) < 0x20;
    escaped += is_special ? fmt::format("\\u{:04x}", static_cast<int>(byte)) : std::string(1, byte);
  }
  return '"' + escaped + '"';
}

class Generator {
 public:
  Generator(ProblemRecipe recipe, std::string stem)
      : recipe_(std::move(recipe)), stem_(std::move(stem)), random_(recipe_.seed) {}

  GeneratedProblem run() {
    constexpr std::array families = {&Generator::sudoku,          &Generator::queens,
                                     &Generator::sparse_recovery, &Generator::correlation,
                                     &Generator::portfolio,       &Generator::phase_retrieval,
                                     &Generator::distance_matrix};
    const auto family = static_cast<std::size_t>(recipe_.family);
    (this->*families.at(family))();
    const char* unused = recipe_.size             ? "size"
                         : recipe_.measurements   ? "measurements"
                         : recipe_.k              ? "k"
                         : recipe_.puzzle.empty() ? nullptr
                                                  : "puzzle";
    if (unused != nullptr) fail_option("`{}` means nothing to {}", unused, problem_family_names()[family]);
    problem_.text = fmt::format("{{\n  \"shape\": {},\n  \"sets\": [\n    {}\n  ]\n}}\n", list(shape_),
                                fmt::join(sets_, ",\n    "));
    return std::move(problem_);
  }

 private:
  /// Empties the field, so that those left over can be refused.
  static std::size_t take(std::optional<std::int64_t>& field, std::string_view flag, std::size_t fallback,
                          std::size_t least, std::size_t most) {
    const auto value =
        static_cast<std::size_t>(std::exchange(field, {}).value_or(std::clamp(fallback, least, most)));
    if (value < least || value > most)
      fail_option("`{}` must be from {} to {} for this problem", flag, least, most);
    return value;
  }

  void add_set(std::string_view name, std::string_view type, const std::string& keys = {}) {
    sets_.push_back(
        fmt::format(R"({{"name": "{}", "type": "{}"{}{}}})", name, type, keys.empty() ? "" : ", ", keys));
  }

  /// Both return the key and its value for a set.
  std::string add_file(const std::string& role, std::string_view extension, std::string bytes) {
    problem_.files.push_back({role, fmt::format("{}-{}.{}", stem_, role, extension), std::move(bytes)});
    return fmt::format(R"("{}": {})", role, json_string(problem_.files.back().name));
  }
  std::string add_table(const std::string& role, const Numbers& values, std::size_t columns) {
    std::string text;
    for (std::size_t at = 0; at < values.size(); ++at) {
      append_number(text, values[at]);
      text += (at + 1) % columns == 0 ? '\n' : ',';
    }
    return add_file(role, "csv", std::move(text));
  }

  Numbers gaussian(std::size_t count) {
    Numbers values(count);
    for (double& value : values) value = random_.normal();
    return values;
  }

  std::vector<std::size_t> choose(std::size_t count, std::size_t from) {
    std::vector<std::size_t> all(from);
    std::iota(all.begin(), all.end(), 0);
    random_.shuffle(all);
    all.resize(count);
    return all;
  }

  /// Writes a Gaussian matrix and the planted point, and returns the matrix's key and their product.
  std::pair<std::string, Numbers> measure(const Numbers& planted, std::size_t rows) {
    const Numbers values = gaussian(rows * planted.size());
    const DenseView matrix{rows, planted.size(), values.data()};
    Numbers product(rows, 0.0);
    for (std::size_t j = 0; j < planted.size(); ++j)
      combine(product, 1, product, planted[j], matrix.column(j));
    std::ostringstream bytes;
    write_npy(bytes, matrix);
    add_table("planted", planted, planted.size());
    shape_ = {planted.size()};
    return {add_file("matrix", "npy", bytes.str()), product};
  }

  void sudoku() {
    shape_ = {81, 9};
    constexpr std::array names = {"cells", "rows", "columns", "boxes"};
    for (std::size_t rule = 0; rule < names.size(); ++rule) {
      add_set(names.at(rule), "one_hot",
              "\"groups\": " + list_of_lists(sudoku_groups(static_cast<SudokuRule>(rule))));
    }
    if (recipe_.puzzle.empty()) return;
    const std::vector<std::size_t> clues = sudoku_clues(std::exchange(recipe_.puzzle, {}));
    if (!clues.empty()) add_set("clues", "fixed", R"("values": 1, "on": )" + list(clues));
  }

  void queens() {
    const std::size_t n = take(recipe_.size, "size", 8, 4, 500);
    shape_ = {n, n};
    Groups rows(n), columns(n), rising(2 * n - 1), falling(2 * n - 1);
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < n; ++j) {
        for (auto* line : {&rows[i], &columns[j], &rising[i + j], &falling[n - 1 + i - j]})
          line->push_back(i * n + j);
      }
    }
    add_set("rows", "one_hot", "\"groups\": " + list_of_lists(rows));
    add_set("columns", "one_hot", "\"groups\": " + list_of_lists(columns));
    for (std::size_t line = 1; line + 1 < rising.size(); ++line) {
      add_set(fmt::format("rising {}", line), "sparse", R"("k": 1, "on": )" + list(rising[line]));
      add_set(fmt::format("falling {}", line), "sparse", R"("k": 1, "on": )" + list(falling[line]));
    }
  }

  void sparse_recovery() {
    const std::size_t n = take(recipe_.size, "size", 500, 2, 1'000'000);
    const std::size_t m = take(recipe_.measurements, "measurements", n / 5, 1, 5 * most_cells / n);
    const std::size_t k = take(recipe_.k, "k", (m + 4) / 5, 1, n);
    Numbers planted(n, 0.0);
    for (const std::size_t entry : choose(k, n)) planted[entry] = random_.normal();
    const auto [matrix, product] = measure(planted, m);
    add_set("measurements", "affine", matrix + ", " + add_table("rhs", product, 1));
    add_set("sparsity", "sparse", fmt::format(R"("k": {})", k));
  }

  void phase_retrieval() {
    const std::size_t n = take(recipe_.size, "size", 50, 1, 1000);
    const std::size_t m = take(recipe_.measurements, "measurements", 4 * n, 1, 5000);
    auto [matrix, product] = measure(gaussian(n), m);
    for (double& value : product) value = std::abs(value);
    add_set("magnitudes", "magnitudes", matrix + ", " + add_table("values", product, 1));
  }

  /// The correlations of five factors, each pair estimated with its own error.
  void correlation() {
    const std::size_t n = take(recipe_.size, "size", 20, 2, 3000);
    shape_ = {n, n};
    std::vector<Numbers> loadings(n);
    for (Numbers& row : loadings) row = gaussian(5);
    Numbers near(n * n, 1.0);
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        const double cosine = dot(loadings[i], loadings[j]) / norm(loadings[i]) / norm(loadings[j]);
        const double estimate = std::clamp(0.8 * cosine + random_.uniform(-0.2, 0.2), -1.0, 1.0);
        near[i * n + j] = near[j * n + i] = std::round(1e4 * estimate) / 1e4;
      }
    }
    add_table("near", near, n);
    add_set("semidefinite", "psd",
            recipe_.k ? fmt::format(R"("rank": {})", take(recipe_.k, "k", n, 1, n)) : "");
    add_set("symmetric", "symmetric");
    add_set("unit diagonal", "diagonal", R"("values": 1)");
  }

  /// The return, the risk exposures and the limits are those of a planted portfolio.
  void portfolio() {
    const std::size_t n = take(recipe_.size, "size", 100, 2, 100'000);
    const std::size_t k = take(recipe_.k, "k", 10, 1, n);
    shape_ = {n};
    Numbers planted(n, 0.0);
    for (const std::size_t asset : choose(k, n)) planted[asset] = random_.uniform(1, 2);
    combine(planted, 1 / std::reduce(planted.begin(), planted.end()), planted, 0, planted);
    add_table("planted", planted, n);
    const auto draw = [&](double mean, double deviation) {
      Numbers row = gaussian(n);
      for (double& value : row) value = std::round(1e4 * (mean + deviation * value)) / 1e4;
      return row;
    };
    const std::vector<Numbers> exposures = {draw(1, 0.3), draw(0, 1)};
    const std::vector<Numbers> losses = {draw(-0.06, 0.03)};
    std::vector<Numbers> sectors(5, Numbers(n, 0.0));
    for (std::size_t asset = 0; asset < n; ++asset) sectors[asset % sectors.size()][asset] = 1;
    const auto system = [&](const std::vector<Numbers>& rows, double slack) {
      Numbers sides(rows.size());
      std::ranges::transform(rows, sides.begin(),
                             [&](const Numbers& row) { return dot(row, planted) + slack; });
      return fmt::format(R"("matrix": {}, "rhs": {})", list_of_lists(rows), list(sides));
    };
    add_set("few assets", "sparse", fmt::format(R"("k": {})", k));
    add_set("budget", "affine", R"("matrix": 1, "rhs": 1)");
    add_set("positions", "box", fmt::format(R"("lower": 0, "upper": {})", 2.0 / static_cast<double>(k)));
    add_set("exposures", "affine", system(exposures, 0));
    add_set("return", "halfspaces", system(losses, 0));
    add_set("sectors", "halfspaces", system(sectors, 0.05));
  }

  /// The squared distances of points in a plane have rank 4 at most.
  void distance_matrix() {
    const std::size_t n = take(recipe_.size, "size", 30, 5, 2000);
    const std::size_t pairs = n * (n - 1) / 2;
    const std::size_t known = take(recipe_.measurements, "measurements", pairs * 3 / 5, 1, pairs);
    shape_ = {n, n};
    const Numbers x = gaussian(n), y = gaussian(n);
    std::vector<char> is_known(pairs, 0);
    for (const std::size_t pair : choose(known, pairs)) is_known[pair] = 1;
    Numbers planted(n * n, 0.0), values = planted;
    for (std::size_t i = 0, pair = 0; i < n; ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        const double squared = planted[i * n + j] = planted[j * n + i] =
            std::pow(x[i] - x[j], 2) + std::pow(y[i] - y[j], 2);
        values[i * n + j] = values[j * n + i] =
            is_known[pair++] != 0 ? squared : std::numeric_limits<double>::quiet_NaN();
      }
    }
    add_table("planted", planted, n);
    add_set("planar", "low_rank", R"("rank": 4)");
    add_set("known", "fixed", add_table("values", values, n));
    add_set("symmetric", "symmetric");
    add_set("nonnegative", "nonnegative");
  }

  ProblemRecipe recipe_;
  std::string stem_;
  Random random_;
  std::vector<std::size_t> shape_;
  std::vector<std::string> sets_;
  GeneratedProblem problem_;
};

}  // namespace

std::vector<std::string> problem_family_names() {
  return {"sudoku",    "queens",          "sparse-recovery", "correlation",
          "portfolio", "phase-retrieval", "distance-matrix"};
}

GeneratedProblem generate_problem(const ProblemRecipe& recipe, const std::string& stem) {
  return Generator(recipe, stem).run();
}

}  // namespace foursplit::detail
