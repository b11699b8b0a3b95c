#pragma once

#include "core/records/format.h"

namespace ludus::go {

std::shared_ptr<const RecordFormat> make_sgf_format();

}  // namespace ludus::go
