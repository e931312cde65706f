#include "support/null_modem.h"

#include <fcntl.h>
#include <poll.h>
#include <pty.h>
#include <unistd.h>

#include <stdexcept>
#include <tuple>

namespace raillab {

NullModem::NullModem()
{
    termios raw{};
    cfmakeraw(&raw);
    for (const std::size_t end : {0U, 1U}) {
        if (openpty(&m_masters.at(end), &m_slaves.at(end), nullptr, &raw, nullptr) != 0) {
            throw std::runtime_error("there is no pseudo-terminal");
        }
        fcntl(m_masters.at(end), F_SETFL, O_NONBLOCK); // What nobody reads is lost.
    }
    m_cable = std::jthread([this](const std::stop_token& stop) {
        std::array<pollfd, 2> ends{{{m_masters[0], POLLIN}, {m_masters[1], POLLIN}}};
        std::array<char, 4096> bytes{};
        while (!stop.stop_requested() && poll(ends.data(), ends.size(), 20) >= 0) {
            for (const std::size_t end : {0U, 1U}) {
                if (const ssize_t count = read(m_masters.at(end), bytes.data(), bytes.size()); count > 0) {
                    std::ignore = write(m_masters.at(1 - end), bytes.data(), static_cast<std::size_t>(count));
                }
            }
        }
    });
}

NullModem::~NullModem()
{
    m_cable = {};
    for (const int each : {m_masters[0], m_masters[1], m_slaves[0], m_slaves[1]}) {
        close(each);
    }
}

std::string NullModem::port(std::size_t end) const
{
    std::array<char, 64> name{};
    ttyname_r(m_slaves.at(end), name.data(), name.size());
    return name.data();
}

} // namespace raillab
