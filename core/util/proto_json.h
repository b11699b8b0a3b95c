#pragma once

#include <string>
#include <string_view>

namespace google::protobuf {
class Message;
}

namespace ludus {

// One line, with the field names of the proto file.
std::string to_json_text(const google::protobuf::Message& message);

// Ignores fields that it does not know. Throws InputError.
void from_json_text(std::string_view text, google::protobuf::Message& message);

}  // namespace ludus
