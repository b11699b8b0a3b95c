#include "core/cluster/http/client.h"

// clang-format off
#include "core/cluster/http/stream.h"
// clang-format on

#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/empty_body.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>
#include <boost/beast/http/write.hpp>

namespace ludus::http {

std::optional<Response> get(const Address& server, const std::string& path,
                            const Headers& headers) {
  namespace beast = boost::beast;
  beast::http::request<beast::http::empty_body> request(beast::http::verb::get, path, 11);
  request.set(beast::http::field::host, server.text());
  for (const auto& [name, value] : headers) request.set(name, value);
  beast::http::response<beast::http::string_body> response;
  beast::flat_buffer buffer;
  std::optional<Response> answer;

  asio::io_context context(1);
  Socket socket(context.get_executor());
  // A step that fails makes the later ones fail too.
  socket.async_connect(
      {asio::ip::make_address(server.resolved().host), static_cast<std::uint16_t>(server.port)},
      [&](Error error) {
        if (!error) beast::http::write(socket, request, error);
        beast::http::async_read(socket, buffer, response, [&](Error failure, std::size_t) {
          if (!failure) answer = {static_cast<int>(response.result_int()), "", response.body()};
        });
      });
  context.run_for(std::chrono::seconds(2));
  return answer;
}

}  // namespace ludus::http
