#pragma once

#include "core/cluster/monitor.h"
#include "ludus/v1/run.pb.h"

namespace ludus {

void export_metrics(const v1::RunStatus& status, int batch, Monitor& monitor);

}  // namespace ludus
