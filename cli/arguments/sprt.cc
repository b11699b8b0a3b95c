#include "cli/arguments/sprt.h"

#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus::cli {
namespace {

double error_rate(std::string_view name, std::string_view text) {
  const double rate = parse_number<double>(text).value_or(0);
  if (rate <= 0 || rate >= 0.5)
    throw InputError("{} must be above 0 and below 0.5, not {}", name, quote(text));
  return rate;
}

}  // namespace

void SprtArguments::declare(Arguments& arguments) {
  arguments.optional("--sprt", bounds,
                     "Stop once it is clear whether A leads by ELO0 or by ELO1, given as "
                     "ELO0,ELO1. One number is ELO1, against 0");
  arguments.optional("--alpha", alpha, "The SPRT's chance of accepting ELO1 where ELO0 is true");
  arguments.optional("--beta", beta, "Its chance of accepting ELO0 where ELO1 is true");
}

std::optional<Sprt> SprtArguments::test() const {
  constexpr double kLargestLead = 1000;
  if (bounds.empty() || bounds == "0") return std::nullopt;
  const std::string_view text = bounds;
  const std::size_t comma = text.find(',');
  const std::optional<double> low =
      comma == std::string_view::npos ? 0.0 : parse_number<double>(trim(text.substr(0, comma)));
  const std::optional<double> high = parse_number<double>(trim(text.substr(comma + 1)));
  if (!low || !high || *low >= *high || *low < -kLargestLead || *high > kLargestLead) {
    throw InputError(
        "--sprt takes a lower and a higher lead within {} Elo, such as 0,5 or -3.5,0.5; not {}",
        kLargestLead, quote(bounds));
  }
  return Sprt{*low, *high, error_rate("--alpha", alpha), error_rate("--beta", beta)};
}

}  // namespace ludus::cli
