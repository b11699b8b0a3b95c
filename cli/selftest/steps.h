#pragma once

#include <span>
#include <string>

#include "core/game/catalog.h"
#include "core/inference/device.h"
#include "core/util/files.h"

// The steps of `ludus selftest`. Each returns what it has seen, as one line, or throws.
namespace ludus::cli::selftest {

struct Subject {
  const Catalog& catalog;
  Device device;
  Path folder;  // For the step's own files.

  // The same device with LibTorch to run the networks, which on a processor it otherwise does not.
  Device through_libtorch() const;
};

std::string describe_machine(const Subject& subject);

std::string compare_operations(const Subject& subject);
std::string compare_shipped_models(const Subject& subject);
std::string overflow_fp16(const Subject& subject);

std::string compare_training(const Subject& subject);
std::string train_in_bf16(const Subject& subject);
std::string compare_graphs(const Subject& subject);
std::string sum_gradients(const Subject& subject);

std::string run_all_roles(const Subject& subject);
std::string resume_killed_learner(const Subject& subject);
std::string ask_gateway(const Subject& subject);

}  // namespace ludus::cli::selftest
