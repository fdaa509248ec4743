#include "frame/read_flags.hpp"

namespace foursplit::cli {

OptionTable read_flags(ReadOptions& options) { return option_table(options); }

}  // namespace foursplit::cli
