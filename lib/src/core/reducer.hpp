#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

namespace foursplit::detail {

/// Joins the processes that each hold some of the rows. This base class is one process alone.
/// Every process makes the same calls in the same order, from the thread that started the work.
class Reducer {
 public:
  virtual ~Reducer() = default;

  virtual std::size_t rank() const { return 0; }
  virtual std::size_t size() const { return 1; }
  /// Replaces each value by its sum over the processes, with the same bits everywhere.
  virtual void sum(std::span<double> /*values*/) const {}
  virtual void max(std::span<double> /*values*/) const {}
  /// Every process's bytes, by rank.
  virtual std::vector<std::string> gather(const std::string& bytes) const { return {bytes}; }

  struct Traffic {
    std::size_t calls = 0;
    std::size_t bytes = 0;  ///< That this process contributed.
  };
  virtual Traffic traffic() const { return {}; }
  /// Called after a failure: whether all processes have met one. If not, the others wait until abandon().
  virtual bool failed_together() const { return true; }
  /// Ends all processes.
  virtual void abandon() const {}
};

}  // namespace foursplit::detail
