#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "core/parallel.hpp"
#include "regression/data/elementary.hpp"
#include "regression/losses/loss.hpp"

namespace foursplit::detail::regression {
namespace {

/// How far a predictor may rise above the level that is taken off it, so that a sum of risks can be squared.
constexpr double level_span = 200;
/// The Hessian is a difference. This share of its first part's diagonal outweighs their rounding.
constexpr double diagonal_margin = 1e-12;

FOURSPLIT_VECTORIZED void exponentiate(std::span<double> values) {
#pragma omp simd
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = vector_exp(at_least(values[i], least_exponent));
}

FOURSPLIT_VECTORIZED double weighted_logarithms(std::span<const double> weights, const double* values) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < weights.size(); ++i) sum += weights[i] * vector_log(values[i]);
  return sum;
}

/// The rows that join the risk set at one time with events, as places in the order of falling time. The
/// censored ones come first.
struct EventTime {
  Index begin;
  Index first_event;
  Index end;
};

/// Sums over the d tied events of one time. By Efron's rule the l-th of them, from 0, has the denominator
/// S + gD, where g = 1 − l/d, D is their risk and S that of the others at risk. Each has their mean weight w.
struct Hazard {
  double carry = 1;   ///< Brings the sums of the later times to the level of this one.
  double others = 0;  ///< Σ w/(S + gD)
  double own = 0;     ///< Σ wg/(S + gD)
  double second = 0;  ///< Σ w/(S + gD)²
  double mixed = 0;   ///< Σ wg/(S + gD)²
  double tied = 0;    ///< Σ wg²/(S + gD)², or 0 for a single event.
};

/// The risk sets under one predictor and one weighting.
struct RiskSets {
  Vector weights;  ///< By place.
  Vector risks;    ///< By place: e^(η − level).
  std::vector<Hazard> hazards;
  double loss = 0;
};

/// The negative log partial likelihood, with Efron's rule for ties. Its fitted values are the predictor.
class CoxLoss final : public LossFunction {
 public:
  explicit CoxLoss(const Data& data) : LossFunction(data), events_(data.input.events), order_(data.rows) {
    std::iota(order_.begin(), order_.end(), 0);
    std::ranges::stable_sort(order_, {}, [&](Index row) { return std::pair(-targets_[row], events_[row]); });
    for (Index begin = 0, place = 0; place < order_.size();) {
      const Index first = place++;
      if (events_[order_[first]] == 0) continue;
      while (place < order_.size() && targets_[order_[place]] == targets_[order_[first]]) ++place;
      times_.push_back({begin, first, place});
      begin = place;
    }
    // Rows that were censored before the first event are never at risk.
    order_.resize(times_.empty() ? 0 : times_.back().end);
  }

  double evaluate(std::span<const double> weights, std::span<double> fitted,
                  std::span<double> residuals) const override {
    const RiskSets sets = risk_sets(weights, fitted);
    expected_events(sets, residuals);
    for (std::size_t i = 0; i < data_.rows; ++i) residuals[i] = weights[i] * (events_[i] - residuals[i]);
    return sets.loss;
  }

  void curvature(const CurvaturePoint& at, std::size_t /*output*/, std::size_t /*other*/,
                 std::span<double> out) const override {
    expected_events(risk_sets(at.weights, at.fitted), out);
    for (std::size_t i = 0; i < data_.rows; ++i) out[i] *= at.weights[i];
  }

  /// Takes off the outer products of the risk sets' mean rows.
  void couple_rows(const CurvaturePoint& at, const Design& design, std::span<const Index> columns,
                   Vector& gram_triangle) const override {
    const RiskSets sets = risk_sets(at.weights, at.fitted);
    const Vector carries = carries_by_place(sets);
    const std::vector<MeanRow> rows = mean_rows(sets, carries);
    DenseMatrix means{rows.size(), columns.size(), Vector(rows.size() * columns.size())};
    parallel_blocks(columns.size(), 8, [&](std::size_t begin, std::size_t end) {
      Vector column(data_.rows);
      Vector sums(order_.size() + 1, 0.0);
      for (std::size_t j = begin; j < end; ++j) {
        design.copy_column(columns[j], column);
        double sum = 0;
        for (std::size_t place = 0; place < order_.size(); ++place)
          sums[place + 1] = sum =
              sum * carries[place] + sets.weights[place] * sets.risks[place] * column[order_[place]];
        double* out = means.values.data() + j * means.rows;
        for (const MeanRow& row : rows)
          *out++ = row.before * sums[row.first_event] + row.after * sums[row.end];
      }
    });
    Vector products(triangle(columns.size()), 0.0);
    if (!means.values.empty()) {
      const Vector shifts(columns.size(), 0.0);
      gram_rows({means.view(), shifts.data()}, std::span(data_.all_columns).first(columns.size()), 0,
                Vector(means.rows, 1.0), products);
    }
    for (std::size_t i = 0; i < columns.size(); ++i) {
      double* row = &gram_triangle[triangle(i + 1)];
      row[0] = 0;  // An intercept would change nothing.
      row[i + 1] *= 1 + diagonal_margin;
      for (std::size_t j = 0; j <= i; ++j) row[j + 1] -= products[triangle(i) + j];
    }
  }

  std::vector<double> means(std::span<const double> /*weights*/) const override { return {0}; }

  double saturated_value(std::span<const double> weights) const override {
    double sum = 0;
    for (const EventTime& time : times_) {
      double weight = 0;
      double count = 0;
      for (Index place = time.first_event; place < time.end; ++place) {
        weight += weights[order_[place]];
        count += weights[order_[place]] > 0 ? 1 : 0;
      }
      for (double left = count; left > 0; --left) sum += weight / count * std::log(weight * left / count);
    }
    return sum;
  }

  bool ignores_shift() const override { return true; }
  std::string_view perfect_fit_warning() const override {
    return "the features order the events perfectly, so the hazard ratios are too large; try a larger "
           "`ridge`";
  }

  /// A few rows have no useful risk sets of their own. So this is the loss of all rows less that of the
  /// training rows (Verweij and van Houwelingen, 1993). The predictions are expected numbers of events.
  double held_out_loss(std::span<const double> weights, std::span<double> values) const override {
    Vector training(data_.rows);
    combine(training, 1, data_.weights, -1, weights);
    const double without = risk_sets(training, values).loss;
    const RiskSets all = risk_sets(data_.weights, values);
    expected_events(all, values);
    return all.loss - without;
  }

  double loss_against(std::span<const double> weights, std::span<const double> consensus,
                      std::span<const double> predictions) const override {
    return count_divergence(weights, consensus, predictions);
  }

 private:
  RiskSets risk_sets(std::span<const double> weights, std::span<const double> predictor) const {
    RiskSets sets{Vector(order_.size()), Vector(order_.size()), std::vector<Hazard>(times_.size())};
    double level = std::numeric_limits<double>::lowest();
    for (std::size_t t = 0; t < times_.size(); ++t) {
      const EventTime& time = times_[t];
      double largest = level;
      for (Index place = time.begin; place < time.end; ++place) {
        sets.weights[place] = weights[order_[place]];
        sets.risks[place] = predictor[order_[place]];
        largest = at_least(largest, pick(sets.weights[place] > 0, sets.risks[place], level));
      }
      if (largest > level + level_span) {
        sets.hazards[t].carry = std::exp(level - largest);
        level = largest;
      }
      for (Index place = time.begin; place < time.end; ++place)
        sets.risks[place] = pick(sets.weights[place] > 0, sets.risks[place] - level, 0);
      for (Index place = time.first_event; place < time.end; ++place)
        sets.loss -= sets.weights[place] * sets.risks[place];
    }
    exponentiate(sets.risks);
    sets.loss = std::max(sets.loss + sum_hazards(sets), 0.0);
    return sets;
  }

  /// Returns the sum of the denominators' logarithms, less its saturated value.
  double sum_hazards(RiskSets& sets) const {
    Vector shares(order_.size());
    Vector ratios(order_.size());
    std::size_t terms = 0;
    double at_risk = 0;
    for (std::size_t t = 0; t < times_.size(); ++t) {
      const EventTime& time = times_[t];
      Hazard& hazard = sets.hazards[t];
      at_risk *= hazard.carry;
      for (Index place = time.begin; place < time.first_event; ++place)
        at_risk += sets.weights[place] * sets.risks[place];
      double failing = 0;
      double weight = 0;
      double count = 0;
      for (Index place = time.first_event; place < time.end; ++place) {
        failing += sets.weights[place] * sets.risks[place];
        weight += sets.weights[place];
        count += sets.weights[place] > 0 ? 1 : 0;
      }
      for (double left = count; left > 0; --left) {
        const double part = count == 1 ? 1 : left / count;
        const double denominator = at_risk + part * failing;
        const double inverse = 1 / denominator;
        shares[terms] = count == 1 ? weight : weight / count;
        const double step = shares[terms] * inverse;
        hazard.others += step;
        hazard.own += step * part;
        hazard.second += step * inverse;
        hazard.mixed += step * inverse * part;
        hazard.tied += count == 1 ? 0 : step * inverse * part * part;
        ratios[terms++] = denominator / (part * weight);
      }
      at_risk += failing;
    }
    return weighted_logarithms(std::span(shares).first(terms), ratios.data());
  }

  /// For each row that counts, its risk times the baseline's cumulative hazard at its time.
  void expected_events(const RiskSets& sets, std::span<double> out) const {
    std::ranges::fill(out, 0.0);
    double earlier = 0;
    for (std::size_t t = times_.size(); t-- > 0;) {
      const EventTime& time = times_[t];
      const Hazard& hazard = sets.hazards[t];
      for (Index place = time.begin; place < time.end; ++place)
        out[order_[place]] =
            sets.risks[place] * (earlier + (place < time.first_event ? hazard.others : hazard.own));
      earlier = (earlier + hazard.others) * hazard.carry;
    }
  }

  /// What a running sum of risks is multiplied by before it takes each place.
  Vector carries_by_place(const RiskSets& sets) const {
    Vector carries(order_.size(), 1.0);
    for (std::size_t t = 0; t < times_.size(); ++t) carries[times_[t].begin] = sets.hazards[t].carry;
    return carries;
  }

  /// A combination of the running sum of risk·row before one time's events, and after them. However many
  /// events are tied, two of these give the outer products of them all.
  struct MeanRow {
    Index first_event;
    Index end;
    double before;
    double after;
  };

  std::vector<MeanRow> mean_rows(const RiskSets& sets, const Vector& carries) const {
    std::vector<MeanRow> rows;
    for (std::size_t t = 0; t < times_.size(); ++t) {
      const Hazard& hazard = sets.hazards[t];
      if (!(hazard.second > 0)) continue;
      const EventTime& time = times_[t];
      const auto add = [&](double surviving, double failing) {
        rows.push_back(
            {time.first_event, time.end, (surviving - failing) * carries[time.first_event], failing});
      };
      const double root = std::sqrt(hazard.second);
      const double failing = hazard.mixed / root;
      add(root, failing);
      if (hazard.tied > failing * failing) add(0, std::sqrt(hazard.tied - failing * failing));
    }
    return rows;
  }

  std::span<const double> events_;
  std::vector<Index> order_;  ///< The rows by falling time.
  std::vector<EventTime> times_;
};

}  // namespace

// A level without events has no best fit without a ridge.
extern const LossFamily cox_family = {.name = "cox",
                                      .targets = TargetKind::times,
                                      .range = TargetRange::nonnegative,
                                      .has_intercept = false,
                                      .is_sum_over_rows = false,
                                      .default_ridge = 1e-4,
                                      .cv_measure = "mean partial likelihood deviance",
                                      .bind = bind_loss<CoxLoss>};

}  // namespace foursplit::detail::regression
