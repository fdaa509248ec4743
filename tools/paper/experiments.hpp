#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

/// The experiments of Alcantara, Lee and Takeda, "A four-operator splitting algorithm for nonconvex and
/// nonsmooth optimization" (2025).
namespace foursplit::paper {

struct Settings {
  std::vector<std::string> methods;  ///< Those to run; empty for all.
  double ridge = 5;
  double lambda = 10;
  std::int64_t seed = 0;
};

struct Run {
  std::string method;
  double tau = 0;  ///< Of the paper's own method; 0 for the others.
  double alpha = 0;
  std::int64_t iterations = 0;
  bool converged = false;
  double seconds = 0;
  double objective = 0;
  std::int64_t nonzeros = 0;
};

/// One problem, solved by each method that applies to it.
struct Experiment {
  std::string problem;
  std::vector<Run> runs;
};

/// "bian-zhang", "dao", "gradient", "dc", the values of τ from "1" to "2", and "adaptive".
std::vector<std::string> method_names();

/// Problem (4.2): nonnegative low-rank completion of a random square matrix.
Experiment run_completion(std::size_t size, std::size_t rank, const Settings& settings);

/// Problem (4.3): least squares with the Ky Fan penalty.
Experiment run_regression(const std::filesystem::path& data, const Settings& settings);

}  // namespace foursplit::paper
