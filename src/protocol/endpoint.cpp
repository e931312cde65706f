#include "raillab/protocol/endpoint.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

namespace raillab {

Result<Endpoint> parseEndpoint(std::string_view text, Endpoint::Role role)
{
    const std::size_t colon = text.rfind(':');
    const bool hasHost = colon != std::string_view::npos;
    const auto port = parseCount(hasHost ? text.substr(colon + 1) : text);
    if (!port || *port > UINT16_MAX || (*port == 0 && role == Endpoint::Role::Connects)) {
        return Refusal{fmt::format("\"{}\" is not HOST:PORT, such as {}", text, toString(Endpoint()))};
    }
    std::string_view host = hasHost ? text.substr(0, colon) : "";
    if (host.starts_with('[') && host.ends_with(']')) {
        host = host.substr(1, host.size() - 2);
    }
    Endpoint endpoint{.role = role, .port = static_cast<std::uint16_t>(*port)};
    if (!host.empty() && (role == Endpoint::Role::Connects || !sameName(host, "localhost"))) {
        endpoint.host = host;
    }
    return endpoint;
}

std::string toString(const Endpoint& endpoint)
{
    const bool isIpv6 = endpoint.host.find(':') != std::string::npos;
    return fmt::format("{}:{}", isIpv6 ? '[' + endpoint.host + ']' : endpoint.host, endpoint.port);
}

} // namespace raillab
