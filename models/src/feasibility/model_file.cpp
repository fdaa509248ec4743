#include <algorithm>
#include <bit>
#include <cmath>

#include "core/fail.hpp"
#include "core/random.hpp"
#include "feasibility/model.hpp"

namespace foursplit::detail::feasibility {
namespace {

/// The data of all sets, in two arrays. The manifest refers to a run of either as [start, count].
struct Pools {
  std::vector<double> numbers;
  std::vector<std::uint64_t> indices;
};

template <class Pool, class Range>
Facts put(Pool& pool, const Range& values) {
  Facts run = Facts::list({pool.size(), values.size()});
  pool.insert(pool.end(), values.begin(), values.end());
  return run;
}

template <class Container, class Pool>
Container take(const Pool& pool, const Facts& run) {
  const std::size_t start = run.at(0).count();
  const std::size_t count = run.at(1).count();
  if (start > pool.size() || count > pool.size() - start) fail("a set's data lies outside its arrays");
  return Container(pool.data() + start, pool.data() + start + count);
}

Shape take_shape(const Facts& saved) {
  const Shape shape{saved.at(0).count(), saved.at(1).count()};
  if (std::max(shape.rows, shape.columns) > std::numeric_limits<Index>::max()) fail("a shape is too large");
  return shape;
}

Facts put_matrix(const Matrix& matrix, Pools& pools) {
  Facts saved = {{"shape", Facts::list({rows_of(view_of(matrix)), columns_of(view_of(matrix))})}};
  saved["values"] = std::visit([&](const auto& stored) { return put(pools.numbers, stored.values); }, matrix);
  if (const auto* sparse = std::get_if<SparseMatrix>(&matrix)) {
    saved["column_starts"] = put(pools.indices, sparse->starts);
    saved["rows"] = put(pools.indices, sparse->indices);
  }
  return saved;
}

Matrix take_matrix(const Facts& saved, const Pools& pools) {
  const Shape shape = take_shape(saved.at("shape"));
  auto values = take<Buffer<double>>(pools.numbers, saved.at("values"));
  if (!saved.contains("rows")) {
    if (values.size() != shape.size()) fail("a matrix does not fit its shape");
    return DenseMatrix{shape.rows, shape.columns, std::move(values)};
  }
  SparseMatrix sparse{shape.rows, shape.columns,
                      take<Buffer<std::size_t>>(pools.indices, saved.at("column_starts")),
                      take<Buffer<Index>>(pools.indices, saved.at("rows")), std::move(values)};
  if (sparse.starts.size() != shape.columns + 1 || !std::ranges::is_sorted(sparse.starts) ||
      sparse.starts.back() != sparse.values.size() || sparse.indices.size() != sparse.values.size() ||
      shape.rows > sparse.values.size() + most_constrained_entries ||
      std::ranges::any_of(sparse.indices, [&](Index row) { return row >= shape.rows; })) {
    fail("a sparse matrix is inconsistent");
  }
  return sparse;
}

Facts put_set(const sets::SetSpec& spec, Pools& pools) {
  Facts saved = {{"type", spec.type}, {"numbers", Facts::object()}};
  for (const auto& [key, numbers] : spec.numbers) {
    saved["numbers"][key] = {{"shape", Facts::list({numbers.shape.rows, numbers.shape.columns})},
                             {"values", put(pools.numbers, numbers.values)}};
  }
  if (spec.matrix) saved["matrix"] = put_matrix(*spec.matrix, pools);
  if (spec.groups) {
    for (const auto& group : *spec.groups) saved["groups"].push_back(put(pools.indices, group));
  }
  for (const sets::SetSpec& member : spec.members) saved["sets"].push_back(put_set(member, pools));
  if (spec.on.entries) saved["on_entries"] = put(pools.indices, *spec.on.entries);
  if (spec.on.rows) saved["on_rows"] = put(pools.indices, *spec.on.rows);
  if (spec.on.columns) saved["on_columns"] = put(pools.indices, *spec.on.columns);
  return saved;
}

sets::SetSpec take_set(const Facts& saved, const Pools& pools) {
  using Indices = std::vector<Index>;
  sets::SetSpec spec{saved.at("type").text()};
  for (const auto& [key, numbers] : saved.at("numbers").members()) {
    const sets::Numbers& read = spec.numbers[key] = {
        take_shape(numbers.at("shape")), take<std::vector<double>>(pools.numbers, numbers.at("values"))};
    if (read.values.size() != read.shape.size()) fail("a set's numbers do not fit their shape");
  }
  if (saved.contains("matrix"))
    spec.matrix = std::make_shared<const Matrix>(take_matrix(saved.at("matrix"), pools));
  if (saved.contains("groups")) {
    spec.groups.emplace();
    for (const Facts& group : saved.at("groups").items())
      spec.groups->push_back(take<Indices>(pools.indices, group));
  }
  if (saved.contains("sets")) {
    for (const Facts& member : saved.at("sets").items()) spec.members.push_back(take_set(member, pools));
  }
  if (saved.contains("on_entries")) spec.on.entries = take<Indices>(pools.indices, saved.at("on_entries"));
  if (saved.contains("on_rows")) spec.on.rows = take<Indices>(pools.indices, saved.at("on_rows"));
  if (saved.contains("on_columns")) spec.on.columns = take<Indices>(pools.indices, saved.at("on_columns"));
  return spec;
}

Facts put_sets(const ProblemSpec& problem, Pools& pools) {
  Facts saved = Facts::list();
  for (const NamedSet& set : problem.sets) {
    Facts entry = put_set(set.spec, pools);
    if (set.weight) entry["weight"] = *set.weight;
    saved.push_back(std::move(entry));
  }
  return saved;
}

Facts put_cost(const ProblemSpec& problem, Pools& pools) {
  Facts saved = Facts::list();
  for (const sets::SetSpec& term : problem.cost) saved.push_back(put_set(term, pools));
  return saved;
}

Facts put_clash(const Clash& clash) {
  Facts parts = Facts::list();
  for (const Clash::Part& part : clash.parts) parts.push_back({{"set", part.set}, {"rows", part.rows}});
  return {{"parts", std::move(parts)}, {"smallest", clash.is_smallest}};
}

Clash take_clash(const Facts& saved, const ProblemSpec& problem) {
  Clash clash{.is_smallest = saved.at("smallest").boolean()};
  for (const Facts& item : saved.at("parts").items()) {
    const std::size_t set = item.at("set").count();
    if (set >= problem.sets.size() || (!clash.parts.empty() && set <= clash.parts.back().set))
      fail("its clash does not fit its sets");
    Clash::Part& part = clash.parts.emplace_back(Clash::Part{set});
    const auto& matrix = problem.sets[set].spec.matrix;
    for (const Facts& row : item.at("rows").items()) {
      if (!matrix || row.count() >= rows_of(view_of(*matrix))) fail("its clash does not fit its matrices");
      part.rows.push_back(row.count());
    }
  }
  return clash;
}

bool is_custom(const sets::SetSpec& spec) {
  return spec.custom || std::ranges::any_of(spec.members, is_custom);
}

void read_problem_into(const ArchiveReader& archive, ProblemSpec& problem) {
  const Facts& manifest = archive.manifest();
  check_shape(problem.shape = take_shape(manifest.at("shape")));
  const Pools pools{archive.read<std::vector<double>>("set_numbers"),
                    archive.read<std::vector<std::uint64_t>>("set_indices")};
  const std::vector<std::string> names = archive.read_strings("set_names");
  const Facts& saved = manifest.at("sets");
  archive.require(saved.is_list() && saved.size() == names.size(),
                  "its sets and their names differ in number");
  for (std::size_t i = 0; i < names.size(); ++i) {
    problem.sets.push_back({names[i], std::nullopt, take_set(saved.at(i), pools)});
    if (saved.at(i).contains("weight")) problem.sets.back().weight = saved.at(i).at("weight").number();
  }
  if (manifest.contains("minimize")) {
    archive.require(manifest.at("minimize").size() <= 3, "its cost has too many terms");
    for (const Facts& term : manifest.at("minimize").items()) problem.cost.push_back(take_set(term, pools));
  }
  if (archive.has("near_weights")) {
    problem.near_weights = archive.read<std::vector<double>>("near_weights");
    archive.require(problem.near_weights.size() == problem.shape.size(), "its weights do not fit its shape");
    check_weights(problem.near_weights);
  }
  const auto read_names = [&](const std::string& array, std::size_t count) {
    std::vector<std::string> read = archive.read_strings(array);
    archive.require(read.empty() || read.size() == count, "its names do not fit its shape");
    return read;
  };
  problem.row_names = read_names("row_names", problem.shape.rows);
  problem.column_names = read_names("column_names", problem.shape.columns);
  problem.entry_names = read_names("entry_names", problem.shape.size());
}

}  // namespace

std::uint64_t checksum_of(const ProblemSpec& problem) {
  Pools pools;
  std::uint64_t sum = mix(problem.shape.rows, problem.shape.columns);
  for (const unsigned char byte : compact_json(put_sets(problem, pools))) sum = mix(sum, byte);
  put_cost(problem, pools);
  for (const std::uint64_t index : pools.indices) sum = mix(sum, index);
  for (const In numbers : {In(pools.numbers), In(problem.near), In(problem.near_weights)}) {
    for (const double number : numbers) sum = mix(sum, std::bit_cast<std::uint64_t>(number));
  }
  return sum;
}

void write_model(ArchiveWriter& archive, const Model& model) {
  const ProblemSpec& problem = model.problem;
  std::vector<std::string> names;
  for (const NamedSet& set : problem.sets) {
    if (is_custom(set.spec))
      fail("the model cannot be saved, since its set '{}' is code and not data", set.name);
    names.push_back(set.name);
  }
  FeasibilityOptions options = model.options;
  write_record(archive, model.record, option_table(options));
  Pools pools;
  Facts& manifest = archive.manifest();
  manifest["shape"] = Facts::list({problem.shape.rows, problem.shape.columns});
  if (model.near_distance) manifest["near_distance"] = *model.near_distance;
  manifest["sets"] = put_sets(problem, pools);
  if (model.cost) {
    manifest["minimize"] = put_cost(problem, pools);
    manifest["optimal"] = model.is_optimal;
  }
  if (model.clash) manifest["clash"] = put_clash(*model.clash);
  if (!problem.near_weights.empty()) archive.add("near_weights", problem.near_weights);
  archive.add("point", model.point, {problem.shape.rows, problem.shape.columns});
  archive.add("distances", model.distances);
  archive.add("set_numbers", pools.numbers);
  archive.add("set_indices", pools.indices);
  archive.add_strings("set_names", names);
  archive.add_strings("row_names", problem.row_names);
  archive.add_strings("column_names", problem.column_names);
  archive.add_strings("entry_names", problem.entry_names);
}

Model read_model(const ArchiveReader& archive) {
  Model model;
  archive.decode("feasibility", [&] {
    model.record = read_record(archive, option_table(model.options));
    check_options(model.options);
    read_problem_into(archive, model.problem);
    model.point = archive.read<std::vector<double>>("point");
    model.distances = archive.read<std::vector<double>>("distances");
    archive.require(model.point.size() == model.problem.shape.size() && std::isfinite(norm(model.point)),
                    "its point does not fit its shape");
    archive.require(model.distances.size() == model.problem.sets.size(), "its distances do not fit its sets");
    const Facts& manifest = archive.manifest();
    if (manifest.contains("near_distance")) model.near_distance = number_of(manifest.at("near_distance"));
    if (manifest.contains("optimal")) model.is_optimal = manifest.at("optimal").boolean();
    if (manifest.contains("clash")) model.clash = take_clash(manifest.at("clash"), model.problem);
    // Format 1 did not tell a typed value from a chosen one, and its budget was always filled in.
    if (model.record.requested.is_null()) model.record.requested = {{"max_iterations", nullptr}};
    model.members = prepare(model.problem);
    model.cost = prepare_cost(model.problem);
  });
  return model;
}

}  // namespace foursplit::detail::feasibility
