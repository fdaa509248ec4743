#include "completion/algebra/recycler.hpp"

#include <algorithm>
#include <utility>

namespace foursplit::detail::completion {
namespace {

constexpr std::size_t least_recycled = std::size_t{512} << 10U;
/// From here up a Buffer is on huge pages. Room that is never touched costs nothing.
constexpr std::size_t least_capacity = std::size_t{4} << 20U;
constexpr std::size_t most_idle = 8;

thread_local Recycler* current = nullptr;

}  // namespace

Recycler::Recycler() : outer_(current) {
  idle_.reserve(most_idle);
  current = this;
}

Recycler::~Recycler() { current = outer_; }

Buffer<std::byte> Recycler::take(std::size_t bytes) {
  if (current == nullptr || bytes < least_recycled) return Buffer<std::byte>(bytes);
  std::vector<Buffer<std::byte>>& idle = current->idle_;
  std::ranges::sort(idle, {}, &Buffer<std::byte>::capacity);
  const auto fitting = std::ranges::lower_bound(idle, bytes, {}, &Buffer<std::byte>::capacity);
  Buffer<std::byte> memory;
  if (fitting != idle.end() && fitting->capacity() <= std::max(4 * bytes, least_capacity)) {
    memory = std::move(*fitting);
    idle.erase(fitting);
  } else {
    if (fitting != idle.begin()) idle.erase(fitting - 1);  // The rank has outgrown it.
    memory.reserve(std::max(bytes + bytes / 2, least_capacity));
  }
  memory.resize(bytes);
  return memory;
}

void Recycler::give(Buffer<std::byte> memory) noexcept {
  if (current == nullptr || memory.capacity() < least_recycled || current->idle_.size() == most_idle) return;
  current->idle_.push_back(std::move(memory));
}

}  // namespace foursplit::detail::completion
