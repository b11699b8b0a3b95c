// Settings that hold for the whole process, which only the program may choose and no library.
#pragma once

namespace ludus::cli {

// The names in an archive are converted to the locale's encoding.
void use_utf8_locale();

// Every training step frees and allocates the same large tensors. Handing them back to the kernel
// in between would cost a page fault for every 4 KiB.
void keep_freed_memory();

// A learner needs a descriptor for each actor, and the usual soft limit is 1,024.
void allow_all_descriptors();

}  // namespace ludus::cli
