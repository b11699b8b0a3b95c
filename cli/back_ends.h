#pragma once

#include <string>
#include <vector>

// What runs the networks on this machine, in words.
namespace ludus {

std::string onednn_back_end();
// Throws if there is no LibTorch.
std::string torch_back_end();
// Those that the processor has and the kernels use.
std::vector<std::string> instruction_sets();

}  // namespace ludus
