#pragma once

#include <nlohmann/json.hpp>

#include "support/support.hpp"

namespace foursplit::test {

/// Runs a line that must end with `status`, and parses all that it printed as one JSON value.
inline nlohmann::json run_json(const Scratch& scratch, const std::string& line, int status = 0) {
  const Scratch::Outcome outcome = scratch.run(line);
  BOOST_REQUIRE_MESSAGE(outcome.status == status,
                        line << " ended with " << outcome.status << ": " << outcome.err);
  return nlohmann::json::parse(outcome.out);
}

}  // namespace foursplit::test
