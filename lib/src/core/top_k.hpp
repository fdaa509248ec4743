#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

namespace foursplit::detail {

/// Keeps the k best of the items that it is offered. `Better` is a strict order that puts the best first.
template <class Item, class Better = std::less<>>
class TopK {
 public:
  explicit TopK(std::size_t k, Better better = {}) : k_(k), better_(better) {}

  /// The item to beat, once there are k. A caller can dismiss most candidates by it before making them.
  const Item* worst() const { return k_ > 0 && heap_.size() == k_ ? heap_.data() : nullptr; }

  void offer(const Item& item) {
    if (heap_.size() == k_) {
      if (k_ == 0 || !better_(item, heap_.front())) return;
      std::ranges::pop_heap(heap_, better_);
      heap_.pop_back();
    }
    heap_.push_back(item);
    std::ranges::push_heap(heap_, better_);
  }

  /// The best first.
  std::vector<Item> take() {
    std::ranges::sort_heap(heap_, better_);
    return std::exchange(heap_, {});
  }

 private:
  std::size_t k_;
  Better better_;
  std::vector<Item> heap_;
};

}  // namespace foursplit::detail
