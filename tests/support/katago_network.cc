#include "tests/support/katago_network.h"

#include <fmt/core.h>

#include <cmath>

#include "core/util/random.h"

namespace ludus::test {
namespace {

constexpr int kWidth = 16;

class Writer {
 public:
  explicit Writer(const KataGoNetwork& network) : network_(network) {}

  std::string run() {
    text_ = fmt::format("tiny\n{}\n22\n19\n", network_.version);
    if (network_.version >= 13) text_ += "20 20 20 20 40 0.25 30\n";
    if (network_.version >= 15) text_ += "0 0 0 0 0 0 0 0\n";
    trunk();
    policy_head();
    value_head();
    return text_;
  }

 private:
  void weights(int count, double low, double high) {
    if (network_.binary) text_ += "@BIN@";
    for (int i = 0; i < count; ++i) {
      const auto weight = static_cast<float>(std::lerp(low, high, rng_.unit()));
      text_ += network_.binary ? std::string(reinterpret_cast<const char*>(&weight), sizeof weight)
                               : fmt::format("{} ", weight);
    }
    text_ += '\n';
  }
  void matrix(int inputs, int outputs) {
    weights(inputs * outputs, -1.5 / std::sqrt(inputs), 1.5 / std::sqrt(inputs));
  }
  void conv(int kernel, int inputs = kWidth, int outputs = kWidth) {
    text_ += fmt::format("conv\n{0}\n{0}\n{1}\n{2}\n1\n1\n", kernel, inputs, outputs);
    matrix(kernel * kernel * inputs, outputs);
  }
  void dense(int inputs, int outputs, bool has_bias = false) {
    text_ += fmt::format("dense\n{}\n{}\n", inputs, outputs);
    matrix(inputs, outputs);
    if (!has_bias) return;
    text_ += fmt::format("bias\n{}\n", outputs);
    weights(outputs, -0.1, 0.1);
  }
  void activation() {
    text_ += "activation\n" + (network_.version >= 11 ? network_.activation + '\n' : "");
  }
  void norm_activation() {
    text_ += fmt::format("norm\n{}\n1e-20\n1\n1\n", kWidth);
    for (const double middle : {0, 1, 1, 0}) weights(kWidth, middle - 0.2, middle + 0.2);
    activation();
  }
  void pooling_conv(int kernel) {
    conv(kernel);
    conv(kernel);
    norm_activation();
    dense(3 * kWidth, kWidth);
  }

  void block(const std::string& kind) {
    const bool nested = kind == "nested_bottleneck_block";
    text_ += kind + (nested ? "\nblock\n1\n" : "\nblock\n");
    norm_activation();
    kind == "gpool_block" ? pooling_conv(3) : conv(nested ? 1 : 3);
    if (nested) block("gpool_block");
    norm_activation();
    conv(nested ? 1 : 3);
  }

  void trunk() {
    text_ += fmt::format("trunk\n{}\n16 16 16 16 16\n", network_.blocks.size());
    if (network_.version >= 15) text_ += "0 0 0 0 0 0\n";
    conv(5, 22);
    dense(19, kWidth);
    for (const std::string& kind : network_.blocks) block(kind);
    norm_activation();
  }

  void policy_head() {
    const int policies = 1 + (network_.version >= 12) + 2 * (network_.version >= 16);
    text_ += "policy\n";
    pooling_conv(1);
    norm_activation();
    conv(1, kWidth, policies);
    if (network_.version >= 15) {
      dense(3 * kWidth, kWidth, true);
      activation();
    }
    dense(network_.version >= 15 ? kWidth : 3 * kWidth, policies);
  }

  void value_head() {
    text_ += "value\n";
    conv(1);
    norm_activation();
    dense(3 * kWidth, kWidth, true);
    activation();
    dense(kWidth, 3, true);
    dense(kWidth, network_.version >= 9 ? 6 : 4, true);
    conv(1, kWidth, 1);
  }

  const KataGoNetwork& network_;
  Rng rng_{1};
  std::string text_;
};

}  // namespace

std::string KataGoNetwork::bytes() const { return Writer(*this).run(); }

}  // namespace ludus::test
