#pragma once

#include <exception>
#include <filesystem>

#include "foursplit/run.hpp"
#include "frame/output.hpp"

namespace foursplit::cli {

/// The file of --trace. A failure to write it waits for commit(), so that it does not cost the fit.
class Trace {
 public:
  explicit Trace(const std::filesystem::path& path);

  void add(const Iteration& step);
  void commit();

 private:
  Output output_;
  std::exception_ptr failure_;
};

}  // namespace foursplit::cli
