#pragma once

#include "foursplit/completion_options.hpp"

namespace foursplit::detail::completion {

/// The weights of a model's three parts.
struct Blend {
  double low_rank = 1;
  double neighbours = 0;
  double popularity = 0;
};

/// Of options whose blend is settled.
inline Blend blend_of(const CompletionOptions& options) {
  return {options.blend[0], options.blend[1], options.blend[2]};
}

}  // namespace foursplit::detail::completion
