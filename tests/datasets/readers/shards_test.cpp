#include <fmt/format.h>
#include <fmt/ranges.h>

#include <barrier>
#include <cstring>
#include <numeric>
#include <thread>

#include "core/random.hpp"
#include "reading.hpp"
#include "samples/columns/encode.hpp"

BOOST_AUTO_TEST_SUITE(shards)
using namespace foursplit;
using namespace foursplit::detail;
using namespace foursplit::test;

using Paths = std::vector<std::filesystem::path>;

/// A process played by a thread.
class ThreadReducer : public Reducer {
 public:
  ThreadReducer(std::size_t rank, Texts& board, std::barrier<>& barrier)
      : rank_(rank), board_(board), barrier_(barrier) {}

  std::size_t rank() const override { return rank_; }
  std::size_t size() const override { return board_.size(); }
  void sum(std::span<double> values) const override { combine(values, std::plus()); }
  void max(std::span<double> values) const override { combine(values, std::ranges::max); }
  Texts gather(const std::string& bytes) const override {
    board_[rank_] = bytes;
    barrier_.arrive_and_wait();
    Texts all = board_;
    barrier_.arrive_and_wait();
    return all;
  }

 private:
  void combine(std::span<double> values, const auto& join) const {
    const Texts all = gather({reinterpret_cast<const char*>(values.data()), values.size_bytes()});
    for (std::size_t rank = 0; rank < all.size(); ++rank) {
      for (std::size_t i = 0; i < values.size(); ++i) {
        double value = 0;
        std::memcpy(&value, &all[rank].at(i * sizeof value), sizeof value);
        values[i] = rank == 0 ? value : join(values[i], value);
      }
    }
  }

  std::size_t rank_;
  Texts& board_;
  std::barrier<>& barrier_;
};

struct Share {
  std::string agreed;  ///< All that must be the same on every process, or the error.
  Rows rows;           ///< With the class, weight and fold at the end.
  std::size_t first_row = 0;
};

void read_share(const Paths& paths, const SampleOptions& options, const Reducer& reducer, Share& share,
                Matrix& features) {
  const TrainingSet set(read_sample_shards(paths, options, reducer), reducer);
  std::vector<Index> all(columns_of(set.features));
  std::iota(all.begin(), all.end(), 0);
  const Schema schema = set.schema(all);
  const Classes classes = set.classes();
  share.agreed = fmt::format("{} {} {} {} {} {} {}", set.checksum(), set.total_rows, set.features.index(),
                             set.warnings.size(), schema.inputs, fmt::join(classes.labels, ","),
                             fmt::join(set.groups, ","));
  for (const Index j : all)
    share.agreed += fmt::format(" {}:{}", feature_name(schema, j), schema.features[j].fill);
  share.first_row = set.first_row;
  features = choose_rows(set.features, RowChoice(rows_of(set.features)));
  for (std::size_t i = 0; i < classes.codes.size(); ++i) {
    share.rows.push_back(
        {classes.codes[i], set.weights.empty() ? 1 : set.weights[i], set.folds.empty() ? 0.0 : set.folds[i]});
  }
}

/// Reads on `ranks` processes, checks that they agree, and joins their rows.
Share read_together(const Paths& paths, std::size_t ranks, const SampleOptions& options,
                    std::size_t* ranks_with_rows = nullptr) {
  Texts board(ranks);
  std::barrier barrier(static_cast<std::ptrdiff_t>(ranks));
  std::vector<Share> shares(ranks);
  std::vector<Matrix> features(ranks);
  std::vector<std::jthread> threads;
  threads.reserve(ranks);
  for (std::size_t rank = 0; rank < ranks; ++rank) {
    threads.emplace_back([&, rank] {
      const std::string error = error_of([&] {
        read_share(paths, options, ThreadReducer(rank, board, barrier), shares[rank], features[rank]);
      });
      if (!error.empty()) shares[rank].agreed = "error: " + error;
    });
  }
  threads.clear();
  Share whole{shares[0].agreed};
  for (std::size_t rank = 0; rank < ranks; ++rank) {
    BOOST_TEST(shares[rank].agreed == whole.agreed);
    BOOST_TEST(shares[rank].first_row == whole.rows.size());
    Rows rows = rows_in(view_of(features[rank]));
    if (ranks_with_rows != nullptr && !rows.empty()) ++*ranks_with_rows;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      rows[i].insert(rows[i].end(), shares[rank].rows[i].begin(), shares[rank].rows[i].end());
      whole.rows.push_back(rows[i]);
    }
  }
  return whole;
}

/// The lines as one file, and as uneven shards with an empty one, must read as they do on one process.
void check_all_splits(const std::string& header, const Texts& lines, const SampleOptions& options = {}) {
  const Scratch scratch;
  const auto part = [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    return joined({lines.begin() + begin, lines.begin() + end});
  };
  const Paths one = {scratch.write("whole", header + joined(lines))};
  const Paths several = {scratch.write("a", ""), scratch.write("b", header + part(0, 9)),
                         scratch.write("c", header), scratch.write("d", part(9, 10)),
                         scratch.write("e", header + part(10, std::ssize(lines)))};
  const Share expected = read_together(one, 1, options);
  BOOST_TEST(!expected.rows.empty(), expected.agreed);
  for (const Paths& paths : {one, several}) {
    for (const std::size_t ranks : {1, 2, 3, 5, 7}) {
      const Share found = read_together(paths, ranks, options);
      BOOST_TEST(found.agreed == expected.agreed);
      BOOST_TEST((found.rows == expected.rows));
    }
  }
}

Texts sparse_lines() {
  Random random(7);
  Texts lines;
  for (std::size_t i = 0; i < 100; ++i) {
    lines.push_back(fmt::format("{} {}:{} {}:1",
                                i < 30       ? "+1"
                                : i % 2 == 0 ? "1"
                                             : "-1",
                                i == 70 ? 0 : 1 + i / 10, random.normal(), 5000000000 - i / 30));
  }
  return lines;
}

Texts table_lines(std::string_view level) {
  Random random(8);
  Texts lines;
  for (std::size_t i = 0; i < 100; ++i) {
    lines.push_back(fmt::format("r{},{},{},{},{},{}", i,
                                i == 5       ? ""
                                : i > 80     ? level
                                : i % 3 == 0 ? "sand"
                                             : "clay",
                                i % 9 == 8 ? "NA" : fmt::format("{}", 1e3 * random.normal()),
                                random.uniform(), i / 40,
                                i % 13 == 0 ? ""
                                : i > 60    ? "no"
                                            : "yes"));
  }
  return lines;
}

BOOST_AUTO_TEST_CASE(indices_and_labels_are_agreed) {
  const Scratch scratch;
  Texts weights;
  for (int i = 0; i < 100; ++i) weights.push_back(std::to_string(i % 4));
  check_all_splits("", sparse_lines(), {.weights = scratch.write("w", joined(weights))});
  std::size_t busy = 0;
  read_together({scratch.write("one", joined(sparse_lines()))}, 5, {}, &busy);
  BOOST_TEST(busy == 5U);
}

BOOST_AUTO_TEST_CASE(types_levels_and_means_are_agreed) {
  const SampleOptions options{.weights = "w", .fold_column = "f"};
  Texts lines = table_lines("chalk");
  lines.emplace_back("Total,,1,2,3,4");
  check_all_splits("A title\n\nid,soil,x,w,f,y\n", lines, options);
  check_all_splits("id,soil,x,w,f,y\n", table_lines('"' + std::string(300, '\n') + "1,2\n3\""), options);
}

BOOST_AUTO_TEST_CASE(a_bad_line_stops_every_process_with_its_message) {
  const Scratch scratch;
  Texts sparse = sparse_lines();
  sparse[61] = "1 2:oops";
  Texts table = table_lines("chalk");
  table[71] = "r71,clay,oops,1,1,no";
  for (const std::size_t ranks : {1, 2, 5}) {
    check_message(read_together({scratch.write("s", joined(sparse))}, ranks, {}).agreed,
                  {"s, line 62", "oops"});
    check_message(read_together({scratch.write("t", "a,b,c,d,e,f\n" + joined(table))}, ranks, {}).agreed,
                  {"t, line 73", "oops"});
    check_message(read_together({scratch.write("good", "1 1:1\n"), scratch / "s"}, ranks, {}).agreed,
                  {"s, line 62"});
    check_message(read_together({scratch / "good", scratch / "absent"}, ranks, {}).agreed,
                  {"absent", "cannot be read"});
    check_message(
        read_together({scratch.write("u", "a,b,y\n1,2,0\n2,1,1\n"), scratch.write("v", "b,a,y\n1,2,0\n")},
                      ranks, {})
            .agreed,
        {"v, line 1"});
  }
}

BOOST_AUTO_TEST_CASE(a_file_that_cannot_be_cut_falls_to_the_first_process) {
  const Scratch scratch;
  const SampleOptions targets{.targets = scratch.write("y", "0\n1\n0\n")};
  SampleOptions transposed = targets;
  transposed.transpose = true;
  const Paths matrix = {
      scratch.write("m", "%%MatrixMarket matrix coordinate real general\n3 4 2\n1 1 5\n3 4 6\n")};
  const Paths genes = {scratch.write("g", "gene;a;b;c\ng1;1,5;2;3\ng2;4;6;5\n")};
  for (const auto& [paths, options] : {std::pair(matrix, targets), std::pair(genes, transposed)}) {
    const Share alone = read_together(paths, 1, options);
    BOOST_TEST(alone.rows.size() == 3U, alone.agreed);
    BOOST_TEST(read_together(paths, 3, options).agreed == alone.agreed);
  }
}

BOOST_AUTO_TEST_CASE(samples_made_apart_are_joined_or_refused_by_all) {
  const auto outcomes = [](std::size_t second_rows, std::size_t second_width, bool second_weighted) {
    Texts board(2), found(2);
    std::barrier barrier(2);
    const auto work = [&](std::size_t rank, std::size_t rows, std::size_t width, bool weighted) {
      const ThreadReducer reducer(rank, board, barrier);
      const Numbers ones(rows, 1.0);
      const SampleArrays arrays{.targets = ones, .weights = weighted ? ones : std::span<const double>()};
      found[rank] = error_of([&] {
        TrainingSet(samples_from(DenseMatrix{rows, width, Buffer<double>(rows * width, 2.0)}, arrays),
                    reducer)
            .classes();
      });
    };
    std::jthread second(work, 1, second_rows, second_width, second_weighted);
    work(0, 3, 2, true);
    second.join();
    BOOST_TEST(found[0] == found[1]);
    return found[0];
  };
  BOOST_TEST(outcomes(4, 2, true) == "");
  BOOST_TEST(outcomes(0, 2, false) == "");
  check_message(outcomes(4, 3, true), {"columns"});
  check_message(outcomes(4, 2, false), {"weights"});
}

BOOST_AUTO_TEST_SUITE_END()
