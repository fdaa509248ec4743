// app TRAIN TEST: fits, saves, loads and predicts, beside its own use of Armadillo.
#include <armadillo>
#include <foursplit/foursplit.hpp>

int main(int argc, char** argv) try {
  if (argc != 3) return 2;
  foursplit::SparseRegression model({.k = 4});
  const foursplit::FitReport report = model.fit(foursplit::read_samples(argv[1]));
  model.save("app.fsm");
  const foursplit::Samples rows = foursplit::read_samples(argv[2]);
  const arma::vec predicted = foursplit::SparseRegression::load("app.fsm").predict(rows);
  const bool right = report.status == foursplit::Status::converged && arma::stddev(predicted) > 0 &&
                     arma::all(predicted == model.predict(rows)) && arma::rank(model.coefficients()) == 1;
  return right ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
