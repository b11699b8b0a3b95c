#include "core/util/proto_json.h"

#include <google/protobuf/util/json_util.h>

#include "core/util/error.h"

namespace ludus {

namespace pb = google::protobuf::util;

std::string to_json_text(const google::protobuf::Message& message) {
  pb::JsonPrintOptions options;
  options.preserve_proto_field_names = true;
  std::string text;
  const auto status = pb::MessageToJsonString(message, &text, options);
  if (!status.ok()) throw std::runtime_error(status.ToString());
  return text;
}

void from_json_text(std::string_view text, google::protobuf::Message& message) {
  pb::JsonParseOptions options;
  options.ignore_unknown_fields = true;
  if (!pb::JsonStringToMessage(std::string(text), &message, options).ok()) {
    throw InputError("damaged: not the JSON of a {}", message.GetDescriptor()->name());
  }
}

}  // namespace ludus
