#pragma once

#include <string>
#include <string_view>

#include "cells/number_text.hpp"

namespace foursplit::detail {

/// Appends a user's text as one cell: quoted where it must be, with control characters written as \xNN, and
/// behind an apostrophe if a spreadsheet would take it for a formula. A number such as "+1" stays as it is.
void append_cell(std::string& text, std::string_view cell, char delimiter = ',');

}  // namespace foursplit::detail
