#include "completion/fit/bounds_scanner.hpp"

#include <atomic>
#include <cmath>
#include <limits>
#include <numeric>

#include "completion/algebra/simd.hpp"
#include "completion/fit/policy.hpp"
#include "core/parallel.hpp"
#include "core/random.hpp"

namespace foursplit::detail::completion {
namespace {

constexpr std::size_t tile_columns = 128;
constexpr std::size_t rows_per_task = 128;

template <class Real>
std::vector<Real> row_norms(const Block<Real>& block) {
  std::vector<Real> norms(block.rows());
  for (std::size_t i = 0; i < block.rows(); ++i) {
    norms[i] = static_cast<Real>(std::sqrt(precise_dot(block[i], block[i], block.columns())));
  }
  return norms;
}

/// Columns with factors of like length, so that one inequality clears most rows of all of them.
template <class Real>
struct Tile {
  std::vector<Index> columns;
  Block<Real> factors;  ///< Transposed.
  Block<Real> limits;   ///< Rows 0 and 1: each column's bounds, less its offset.
  Real longest = 0;
  Real floor = -std::numeric_limits<Real>::infinity();
  Real ceiling = std::numeric_limits<Real>::infinity();

  bool clears(Real offset, Real norm) const {
    return offset - norm * longest >= floor && offset + norm * longest <= ceiling;
  }
};

template <class Real>
std::vector<Tile<Real>> make_tiles(const LowRankProblem<Real>& problem, const Solution<Real>& solution) {
  const Block<Real>& factors = solution.factors[by_column];
  const std::vector<Real> norms = row_norms(factors);
  std::vector<Index> order(norms.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Index j) { return norms[j]; });
  std::vector<Tile<Real>> tiles((order.size() + tile_columns - 1) / tile_columns);
  parallel_blocks(order.size(), tile_columns, [&](std::size_t begin, std::size_t end) {
    Tile<Real>& tile = tiles[begin / tile_columns];
    tile.columns.assign(order.begin() + begin, order.begin() + end);
    tile.factors = Block<Real>(solution.rank(), end - begin);
    tile.limits = Block<Real>(2, end - begin);
    for (std::size_t c = 0; c < end - begin; ++c) {
      const Index j = tile.columns[c];
      for (std::size_t k = 0; k < solution.rank(); ++k) tile.factors[k][c] = factors[j][k];
      tile.limits[0][c] = problem.lower[j] - solution.offsets[by_column][j];
      tile.limits[1][c] = problem.upper[j] - solution.offsets[by_column][j];
      tile.longest = std::max(tile.longest, norms[j]);
      tile.floor = std::max(tile.floor, tile.limits[0][c]);
      tile.ceiling = std::min(tile.ceiling, tile.limits[1][c]);
    }
  });
  return tiles;
}

/// One that clears only the rows which all of these clear. It has no columns.
template <class Real>
Tile<Real> strictest_of(const std::vector<Tile<Real>>& tiles) {
  Tile<Real> strictest;
  for (const Tile<Real>& tile : tiles) {
    strictest.longest = std::max(strictest.longest, tile.longest);
    strictest.floor = std::max(strictest.floor, tile.floor);
    strictest.ceiling = std::min(strictest.ceiling, tile.ceiling);
  }
  return strictest;
}

/// Appends the tile's columns that are out of bounds to the lists of the given rows.
template <class Real>
void scan_tile(const Tile<Real>& tile, const Solution<Real>& solution, const std::vector<Index>& rows,
               std::vector<std::vector<Index>>& found) {
  const std::size_t width = tile.columns.size();
  Block<Real> left(4, solution.rank());
  Block<Real> entries(4, width);
  vectorized<Real>([&]<class S>(S) {
    for (std::size_t first = 0; first < rows.size(); first += 4) {
      const std::size_t count = std::min<std::size_t>(4, rows.size() - first);
      for (std::size_t r = 0; r < count; ++r) {
        std::copy_n(solution.factors[by_row][rows[first + r]], left.stride(), left[r]);
        std::fill_n(entries[r], entries.stride(), solution.offsets[by_row][rows[first + r]]);
      }
      S::template multiply_rows<4>(entries[0], entries.stride(), left[0], left.stride(), 1, tile.factors[0],
                                   entries.stride(), solution.rank(), entries.stride());
      for (std::size_t r = 0; r < count; ++r) {
        const auto outside = [row = entries[r], lower = tile.limits[0],
                              upper = tile.limits[1]](std::size_t c) {
          return static_cast<int>(row[c] < lower[c]) | static_cast<int>(row[c] > upper[c]);
        };
        int any = 0;
        for (std::size_t c = 0; c < width; ++c) any |= outside(c);
        for (std::size_t c = 0; any != 0 && c < width; ++c) {
          if (outside(c) != 0) found[rows[first + r]].push_back(tile.columns[c]);
        }
      }
    }
  });
}

}  // namespace

BoundsScanner::BoundsScanner(Both<std::size_t> shape, std::uint64_t seed)
    : share_(policy::solve::most_scanned / static_cast<double>(shape[0]) / static_cast<double>(shape[1])),
      seed_(seed) {}

template <class Real>
bool BoundsScanner::update(LowRankProblem<Real>& problem, const Solution<Real>& solution) {
  const auto [rows, columns] = problem.shape();
  const std::vector<Tile<Real>> tiles = make_tiles(problem, solution);
  const std::vector<Real> norms = row_norms(solution.factors[by_row]);
  const Tile<Real> strictest = strictest_of(tiles);
  const auto is_clear = [&](const Tile<Real>& tile, Index i) {
    return tile.clears(solution.offsets[by_row][i], norms[i]);
  };
  const auto is_doubtful = [&](Index i) {
    return !is_clear(strictest, i) &&
           !std::ranges::all_of(tiles, [&](const Tile<Real>& tile) { return is_clear(tile, i); });
  };
  std::vector<std::vector<Index>> found;
  for (;; share_ = std::min(share_, 1.0) / 2) {
    std::vector<Index> sample;
    sampled_ = false;
    for (Index i = 0; i < rows; ++i) {
      if (static_cast<double>(mix(seed_, i)) * 0x1p-64 < share_) {
        sample.push_back(i);
      } else {
        sampled_ = sampled_ || is_doubtful(i);
      }
    }
    found.assign(rows, {});
    std::atomic<std::size_t> total = 0;
    parallel_blocks(sample.size(), rows_per_task, [&](std::size_t begin, std::size_t end) {
      if (total > policy::solve::most_penalized) return;
      const std::span<const Index> some = std::span(sample).subspan(begin, end - begin);
      std::vector<Index> doubtful;
      for (const Tile<Real>& tile : tiles) {
        doubtful.clear();
        for (const Index i : some) {
          if (!is_clear(tile, i)) doubtful.push_back(i);
        }
        if (!doubtful.empty()) scan_tile(tile, solution, doubtful, found);
      }
      for (const Index i : some) {
        // An entry stays penalised once it is back in bounds, or the fit could circle.
        if (problem.penalized.entries() > 0) {
          found[i].insert(found[i].end(), problem.penalized[by_row][i].begin(),
                          problem.penalized[by_row][i].end());
        }
        sort_distinct(found[i]);
        total += found[i].size();
      }
    });
    if (total <= policy::solve::most_penalized) break;
  }

  Lines lines;
  for (const std::vector<Index>& row : found) {
    lines.others.insert(lines.others.end(), row.begin(), row.end());
    lines.starts.push_back(lines.others.size());
  }
  if (lines.entries() == 0 && problem.penalized.entries() == 0) return false;
  if (lines.starts == problem.penalized[by_row].starts) return false;
  problem.penalized = Pattern(std::move(lines), columns);
  return true;
}

template bool BoundsScanner::update(LowRankProblem<float>&, const Solution<float>&);
template bool BoundsScanner::update(LowRankProblem<double>&, const Solution<double>&);

}  // namespace foursplit::detail::completion
