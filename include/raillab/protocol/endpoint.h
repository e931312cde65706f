#pragma once

#include "raillab/core/result.h"

#include <cstdint>
#include <string_view>
#include <vector>

namespace raillab {

/// Where the lab meets its dispatcher.
struct Endpoint {
    enum class Role : std::uint8_t { Listens, Connects };

    Role role = Role::Listens;
    std::string host = "127.0.0.1";
    std::uint16_t port = 47470;
    /// The addresses or subnets that may connect. Without any, the lab listens only on loopback.
    std::vector<std::string> allowed;
};

/// `HOST:PORT`, with an IPv6 address in square brackets. Without a host it is loopback.
[[nodiscard]] Result<Endpoint> parseEndpoint(std::string_view text, Endpoint::Role role);

[[nodiscard]] std::string toString(const Endpoint& endpoint);

} // namespace raillab
