#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

/// The numbers that steer a regression fit, each with what it trades. Sizes are counts, never times, so a
/// fit repeats on any machine. Allowances for rounding stay beside the arithmetic that needs them.
namespace foursplit::detail::regression::policy {

// The rule that chooses k and the shrinkage (docs/choosing.md).

constexpr std::int64_t default_folds = 5;
/// The share of the least held-out loss that a smaller model may give up. More gives shorter models.
constexpr double tolerance = 0.003;
/// And of what the features explain, so that a faint signal in many rows is not given up whole.
constexpr double tolerance_of_explained = 0.03;
/// But at least this much log-likelihood over all rows, which no data could tell from luck.
constexpr double least_tolerance = 0.25;

/// A candidate with less than this share of the largest weight is left out of the mean, to save time.
constexpr double least_weight = 0.02;

// The candidates.

/// Each elastic net's ridge over its l1, both in the loss's own units. The first is the lasso.
inline constexpr std::array net_ridge_ratios = {0.0, 1.0, 9.0};
/// From one penalty of a path to the next. Nearer 1 finds the best more exactly, in more fits.
constexpr double path_ratio = 0.7;
/// After so many steps they become twice as long: a path that far down is nearly flat.
constexpr std::size_t short_path_steps = 8;
/// The lasso is the only net where it has so many rows for each coefficient, counted as twice the held-out
/// log-likelihood, and a net's ridge would be under this share of the curvature. More saves less time.
constexpr double ample_rows = 20;
constexpr double slight_ridge = 0.02;
/// A path has at most this many penalties, and ends after so many that brought no gain.
constexpr std::size_t path_length = 24;
constexpr std::size_t path_patience = 2;
/// A path of subsets ends at this multiple of its best size, and so many more.
constexpr double subset_overrun = 1.3;
constexpr std::size_t subset_patience = 4;
/// Beyond this size, subsets go on only while they could still overtake the other candidates.
constexpr std::size_t cheap_subset_size = 32;
/// For that they may keep their pace for this share of the way to the best one's size. Less gives up sooner.
constexpr double subset_hope = 0.75;
/// A stride that takes this share off the error is steep, and the path goes on before any net is tried.
constexpr double steep_fall = 0.1;
/// The chosen size is found to within one part in so many.
constexpr std::size_t size_resolution = 32;
/// Each step of trimming a net drops one group in so many. More would find the size more exactly.
constexpr std::size_t net_trimming_step = 6;
/// The time of a subset search grows with the cube of its size. The nets have no such limit.
constexpr std::size_t largest_subset = 500;
constexpr std::size_t largest_subset_variables = 1000;
/// A candidate that is this many units of log-likelihood behind the best has no say. Fewer save time.
constexpr double hopeless_lag = 8;
/// With a fixed k: l1 as shares of the slope that noise would reach, and ridges as shares of the curvature.
inline constexpr std::array fixed_k_l1_shares = {0.05, 0.12, 0.22, 0.35, 0.55};
inline constexpr std::array fixed_k_ridge_shares = {0.003, 0.03, 0.3};

// Classes that are nearly separated.

/// A fit nearly separates them if it leaves this share of the deviance, or this much for each coefficient.
constexpr double separated_share = 0.1;
constexpr double separated_deviance = 8;
/// The ridge that it then gets, in mean weights: a standard normal prior on each scaled coefficient.
constexpr double separated_ridge = 1;
/// Folds that happen to be separated would ask for no shrinkage at all. So the candidates have at least this
/// ridge or this l1, in mean weights. More would blur classes that really are far apart.
constexpr double subset_ridge = 0.1;
constexpr double least_class_l1 = 0.01;
/// So many times as much where there are more columns than rows.
constexpr double wide_shrinkage_factor = 10;

// Wild cells.

/// A cell is wild if it outweighs the rest of its column, and its square is this many times theirs.
constexpr double wild_square = 100;
/// More rows than this share are no accident but heavy tails, and only the wildest are set aside.
constexpr double most_wild_rows = 0.02;
constexpr double least_rows_for_wild = 20;
/// A fold ignores a column of whose variance it has less than this share. More would ignore rare words too.
constexpr double least_fold_variance = 0.05;

// Data sizes, in nonzeros, at which the search changes.

/// Up to these a pass takes less time than starting the program, so the search is long and tries more.
constexpr double tiny_data = 2e4;
constexpr double small_data = 4e5;
/// From here on passes cost more than the searches between them, so a path takes longer strides.
constexpr double large_data = 1e6;

// Working sets, in variables: columns times outputs.

/// Up to so many, all columns are the working set and no pass is needed to choose it. A Gram matrix is
/// computed once, a Hessian in each round.
constexpr std::size_t whole_gram = 256;
constexpr std::size_t whole_hessian = 48;
/// Beyond these an elastic net is fitted without a matrix: more steps, but each in linear time.
constexpr std::size_t largest_net_gram = 400;
constexpr std::size_t largest_net_hessian = 160;
/// The same for subsets of wide groups or many outputs, which then lose the exchanges.
constexpr std::size_t largest_searched_set = 800;
constexpr std::size_t largest_validated_set = 200;
/// Beyond this, several targets are searched on one Gram matrix: far quicker, but with fewer exchanges.
constexpr std::size_t largest_stacked_set = 300;
/// That search tries to replace so many of the cheapest groups. Each try costs two sweeps.
constexpr std::size_t shared_gram_tries = 32;
/// Groups of up to this many variables on average keep them. A working set has so many groups to spare.
constexpr std::size_t narrow_group = 3;
constexpr std::size_t spare_groups = 8;
/// An elastic net's working set may double in a round, and grow by so many groups more.
constexpr std::size_t net_newcomers = 24;
constexpr int net_rounds = 100;
/// From this k on, a net of up to so many times k groups is trimmed to k in place of a search from scratch.
constexpr std::size_t least_trimmed_size = 6;
constexpr std::size_t most_trimming = 3;
/// The Hessian of so many takes 3 GB, and a search holds several matrices of that size.
constexpr std::size_t most_variables = 20'000;
/// The Gram cache forgets idle columns beyond this: each makes a new column dearer.
constexpr std::size_t cached_columns = 512;
/// `lambda` solves on all columns up to this many, and on working sets beyond.
constexpr std::size_t whole_penalised = 600;

// The folds.

/// Between two fits all folds together keep this many values of rows, and entries of Gram matrices, rather
/// than compute them again.
constexpr std::size_t kept_row_values = 200'000;
constexpr std::size_t kept_gram_entries = 500'000;
/// Up to so many folds share their passes. Each then holds a slope for every column.
constexpr std::size_t most_folds_in_a_pass = 10;
/// Among very many groups, a pass picks at least this many for the next steps. Fewer would miss some.
constexpr std::size_t least_prospects = 400;
/// Exchanges at each size of a path. The final fit makes many more.
constexpr std::size_t path_swaps = 4;
/// Folds and half-samples fitted between two reports of progress.
constexpr std::size_t fits_per_batch = 16;

// The splitting stage. It only has to find a support, so more of anything buys little.

/// The lasso's λ for each start, as shares of the largest.
inline constexpr std::array lasso_shares = {0.04, 0.08, 0.02};
/// In how many stages k groups are spared, and how often λ may then double to remove the rest.
constexpr std::size_t ramp_stages = 4;
constexpr int ramp_doublings = 6;
/// The most groups that it picks without a Hessian. Its time grows with their square.
constexpr std::size_t most_first_groups = 8;
constexpr double ramp_tolerance = 1e-3;
/// Steps in one solve: usually, in a thorough search, and where the user set the steps or the tolerance.
constexpr std::int64_t ramp_steps = 30;
constexpr std::int64_t thorough_ramp_steps = 100;
constexpr std::int64_t users_ramp_steps = 2000;

// The exchanges.

/// Greedy choices are reliable from this many times k·log(p/k) rows up. With fewer the search is thorough.
constexpr double reliable_rows = 3;
/// From this k on, a second start and old working sets cost more than they find.
constexpr std::size_t lean_size = 150;
/// Multiplications for each round's random restarts, doubled in a thorough search; and their largest number.
constexpr double perturbation_work = 1e7;
constexpr double most_perturbations = 160;
/// Beyond small data, a proposal is refitted to this share of a fold's accuracy. A rare column that separates
/// its rows takes two steps for each further digit.
constexpr double proposal_accuracy = 0.01;
constexpr int splicing_rounds = 10;
/// How far to move the curvature towards the base's when a quadratic model is to judge long steps. With
/// less, it proposes columns that fit a few confident rows.
constexpr double search_damping = 0.04;

// Refitting.

constexpr int newton_steps = 200;
constexpr int quasi_newton_steps = 3000;
/// The share of the objective that it may leave. Each further digit costs it as much as the first.
constexpr double quasi_newton_accuracy = 1e-13;
/// Pairs of steps that the quasi-Newton method remembers. Each costs four vectors' work in a step.
constexpr std::size_t quasi_newton_memory = 8;
/// More sweeps of coordinate descent would cost as much as a factorisation.
constexpr int most_sweeps = 40;
/// Shrunk models of this many groups are grown by sweeps in the folds: faster, but blind to correlation.
constexpr std::size_t least_rough_size = 60;
/// A fold's fit ends within this share of its objective, or 1/rows if that is less: what noise would gain.
constexpr double fold_accuracy = 1.5e-4;

// The quantile loss.

constexpr double default_quantile = 0.5;
/// The search's smoothing, as a share of the median error. More is quicker, but strays from the exact loss.
constexpr double quantile_smoothing = 0.3;
/// On small data the exchanges are repeated under this many sharper losses, which may prefer other groups.
constexpr std::size_t searched_stages = 2;
/// Each group is then refitted against so many others: fewer, if one Newton step for them all would take more
/// multiplications than this. More of either finds the best subset more often.
constexpr double most_refitted = 12;
constexpr double refitted_work = 2e6;

// Proving a subset best (docs/certify.md).

/// Without a time limit. It is the one number here that is a time.
constexpr double proof_seconds = 60;
/// Coefficients to choose from. Two matrices of this order take 400 MB.
constexpr std::size_t most_certified = 5000;
/// A round explores this many subtrees, each for so many multiplications. They learn of each other's finds
/// between rounds alone, so a proof does not depend on the threads. Longer rounds prune later.
constexpr std::size_t subtrees_per_round = 64;
constexpr double work_per_subtree = 2e7;
/// While the open subtrees list more blocks than this, the deepest go first: less memory, but a wider gap.
constexpr std::size_t most_listed_blocks = 8'000'000;
/// The most numbers in the inverses of one path down the tree, and the largest order of one. Beyond them a
/// node does without its full fit.
constexpr double inverse_numbers = 4e6;
constexpr double largest_inverse = 1000;
/// Among fewer variables the ridge bound costs more than it saves. With room for two among more, so does the
/// full fit, since trying every pair is cheaper.
constexpr std::size_t many_candidates = 64;
/// The least eigenvalue tightens the ridge bound, but beyond this order takes seconds that cannot be cut
/// short.
constexpr std::size_t largest_eigenproblem = 1500;
/// The descent for that bound takes at most so many steps, and goes on while each run of so many closes this
/// share of the gap. More steps give fewer nodes.
constexpr std::size_t bound_steps = 400;
constexpr std::size_t bound_patience = 20;
constexpr double bound_progress = 0.03;

}  // namespace foursplit::detail::regression::policy
