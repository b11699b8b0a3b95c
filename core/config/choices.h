// The settings that are one of a few words. docs/presets.md explains each.
#pragma once

#include "core/util/choice.h"

namespace ludus {

enum class NetworkKind { kResnet, kCnnGru, kNnue };
template <>
inline constexpr std::string_view kNames<NetworkKind> = "resnet cnn-gru nnue";

enum class BlockKind { kPlain, kSqueezeExcitation, kNestedBottleneck };
template <>
inline constexpr std::string_view kNames<BlockKind> = "plain squeeze-excitation nested-bottleneck";

enum class Activation { kRelu, kSilu, kMish };
template <>
inline constexpr std::string_view kNames<Activation> = "relu silu mish";

enum class HeadStyle { kFlat, kPooled, kLeelaZero };
template <>
inline constexpr std::string_view kNames<HeadStyle> = "flat pooled leela-zero";

enum class ValueHead { kTanh, kWdl };
template <>
inline constexpr std::string_view kNames<ValueHead> = "tanh wdl";

enum class ModelPointer { kLatest, kBest };
template <>
inline constexpr std::string_view kNames<ModelPointer> = "latest best";

enum class RootSearch { kGumbel, kPuct };
template <>
inline constexpr std::string_view kNames<RootSearch> = "gumbel puct";

enum class PlayerLevel { kAny, kDan, kProfessional };
template <>
inline constexpr std::string_view kNames<PlayerLevel> = "any dan professional";

enum class OptimizerKind { kMuon, kAdam };
template <>
inline constexpr std::string_view kNames<OptimizerKind> = "muon adam";

enum class RateSchedule { kConstant, kPlateau, kCosine };
template <>
inline constexpr std::string_view kNames<RateSchedule> = "constant plateau cosine";

enum class ValueLoss { kSquared, kLogistic, kHuber };
template <>
inline constexpr std::string_view kNames<ValueLoss> = "squared logistic huber";

enum class GateTest { kAuto, kMatch, kLoss };
template <>
inline constexpr std::string_view kNames<GateTest> = "auto match loss";

enum class DeviceChoice { kAuto, kCpu, kCuda, kCudaGraphs };
template <>
inline constexpr std::string_view kNames<DeviceChoice> = "auto cpu cuda cuda-graphs";

// The number type of a network's convolutions. Everything else is always fp32. On a processor,
// tensors are stored as fp32, bf16 or int8, and int16 only multiplies. fp16 is for GPUs.
enum class Precision { kAuto, kFp32, kBf16, kFp16, kInt16, kInt8 };
template <>
inline constexpr std::string_view kNames<Precision> = "auto fp32 bf16 fp16 int16 int8";

}  // namespace ludus
