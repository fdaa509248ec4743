#pragma once

namespace foursplit::cli {

/// Puts the start of the heap on huge pages, and keeps it. A fit makes and frees many arrays of about a
/// megabyte, whose page faults can take a third of its time. This is for the program to decide, not the
/// library.
void prepare_heap();

}  // namespace foursplit::cli
