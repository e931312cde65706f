#pragma once

#include <array>
#include <string>
#include <thread>

namespace raillab {

/// Two serial ports with a cable between them.
class NullModem {
public:
    NullModem();
    ~NullModem();

    [[nodiscard]] std::string port(std::size_t end) const;

private:
    std::array<int, 2> m_masters{};
    std::array<int, 2> m_slaves{}; ///< Held open, so that a port outlasts its users.
    std::jthread m_cable;
};

} // namespace raillab
