#pragma once

#include <filesystem>
#include <optional>

#include "input/text_source.hpp"

namespace foursplit::detail {

/// An open file whose format is known, and of which nothing has been consumed.
struct Input {
  Format format = Format::table;    ///< Triplets, grids, ARFF, JSON lines and GEO's files are tables.
  std::optional<ByteSource> bytes;  ///< For .npy and .npz.
  std::optional<TextSource> text;   ///< For the others.

  const std::string& name() const { return bytes ? bytes->name() : text->name(); }
};

/// Finds the format by content, unless the options give it. Lines of one number each are `bare_numbers`.
Input open_input(const std::filesystem::path& path, const ReadOptions& options,
                 Format bare_numbers = Format::table);

}  // namespace foursplit::detail
