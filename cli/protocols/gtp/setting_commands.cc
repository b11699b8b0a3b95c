// The commands for komi, rules and search parameters.
#include "cli/output.h"
#include "cli/protocols/gtp/commands.h"
#include "core/util/text.h"
#include "games/go/katago_rules.h"

namespace ludus::cli::gtp {
namespace {

void add_rules_commands(Session& session, Commands& commands) {
  // What KGS calls Chinese rules has a superko.
  commands.add("kgs-rules", 1, [&](Request& request) {
    session.set_rules(
        go::Rules::parse(lower(request.word(0)) == "chinese" ? "chinese-kgs" : request.word(0)));
  });
  commands.add("kata-set-rules", Commands::kAnyNumber, [&](Request& request) {
    const auto [rules, komi] = go::read_rules(request.rest(0));
    if (komi) throw InputError("komi is set by the command komi, and not with the rules");
    session.set_rules(rules);
  });
  commands.add("kata-set-rule", 2, [&](Request& request) {
    session.set_rules(
        go::with_rule(session.rules(), std::string(request.word(0)), std::string(request.word(1))));
  });
  commands.add("kata-get-rules", 0, [&](Request&) { return go::to_json(session.rules()); });
  commands.add("get_komi", 0, [&](Request&) { return fmt::format("{}", session.komi()); });
}

// Either all are set, or none.
void set_parameters(Session& session, const Json& values) {
  if (!values.is_object()) throw InputError("syntax error");
  katago::Parameters parameters = session.options().parameters;
  for (const auto& [name, value] : values.items()) {
    if (value.is_structured()) throw InputError("syntax error");
    const std::string text = value.is_string() ? value.get<std::string>() : value.dump();
    if (!parameters.set(name, text))
      throw InputError("Ludus cannot set {} to {}", quote(name), quote(text));
  }
  session.set_parameters(parameters);
}

std::string parameter(Session& session, const std::string& name) {
  const NetPlayer* net = session.network();
  return session.options().parameters.get(name, net ? net->settings().search : SearchParameters(),
                                          net ? net->model().options.threads : 1);
}

std::string all_parameters(Session& session) {
  Json values;
  for (const std::string& name : katago::Parameters::names()) {
    const std::string text = parameter(session, name);
    values[name] = Json::accept(text) ? Json::parse(text) : Json(text);
  }
  return values.dump();
}

void add_parameter_commands(Session& session, Commands& commands) {
  commands.add("kata-list-params", 0,
               [](Request&) { return join(katago::Parameters::names(), " "); });
  commands.add("kata-get-param", 1,
               [&](Request& request) { return parameter(session, std::string(request.word(0))); });
  commands.add("kata-get-params", 0, [&](Request&) { return all_parameters(session); });
  commands.add("kata-set-param", 2, [&](Request& request) {
    set_parameters(session, Json::object({{std::string(request.word(0)), request.word(1)}}));
  });
  commands.add("kata-set-params", Commands::kAnyNumber, [&](Request& request) {
    set_parameters(session, Json::parse(request.rest(0), nullptr, /*allow_exceptions=*/false));
  });
  commands.add("kata-get-models", 0,
               [&](Request&) { return session.options().models_for(session.game()); });
}

}  // namespace

void add_setting_commands(Engine& engine, Commands& commands) {
  Session& session = engine.session;
  commands.add("komi", 1, [&](Request& request) { session.set_komi(request.real_number(0)); });
  add_parameter_commands(session, commands);
  if (session.is_go()) add_rules_commands(session, commands);
}

}  // namespace ludus::cli::gtp
