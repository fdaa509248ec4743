#pragma once

#include <filesystem>
#include <string_view>

#include "core/function_ref.hpp"

/// Each target takes any bytes. It must accept them or throw an Error with a printable message.
namespace foursplit::fuzz {

void table(std::string_view bytes);
void libsvm(std::string_view bytes);
void triplets(std::string_view bytes);
void grid(std::string_view bytes);
/// With its packing and its format left to be found, so that the seeds decide which parser is met.
void any_table(std::string_view bytes);
void matrix_market(std::string_view bytes);
void npy(std::string_view bytes);
void npz(std::string_view bytes);
void problem(std::string_view bytes);
void model(std::string_view bytes);

/// Writes a file into this run's own temporary folder.
std::filesystem::path file_with(std::string_view bytes, std::string_view name = "input");

/// Whether the action ended without an Error.
bool accepts(detail::FunctionRef<void()> action);

/// Ends the run with a finding unless it holds.
void require(bool holds, std::string_view claim);

}  // namespace foursplit::fuzz
