#pragma once

#include "core/records/input.h"
#include "core/util/files.h"

namespace ludus {

// Streams each file that `path` holds: itself, standard input for "-", or what is in a folder or
// an archive, however it is compressed. UTF-16 arrives as UTF-8, and neither has a byte order mark.
// Throws InputError for a missing path or a damaged archive.
void for_each_file(const Path& path, const std::function<void(Input&)>& use);

// The same for a file that is not packed.
void use_as_utf8(Input& input, const std::function<void(Input&)>& use);

}  // namespace ludus
