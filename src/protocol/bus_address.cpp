#include "raillab/protocol/bus_address.h"

#include "raillab/core/text.h"
#include "raillab/protocol/dcc_ex.h"
#include "raillab/protocol/z21.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

using Kind = BusAddress::Kind;

constexpr std::array<std::string_view, 7> schemes{"virtual", "can", "udp", "tcp", "z21", "dcc-ex", "dcc-ex"};
constexpr std::size_t packedSize = 13;
constexpr std::size_t recordHead = 4;

std::optional<BusAddress> networkAddress(Kind kind, std::string text)
{
    BusAddress address{.kind = kind};
    const std::size_t hostEnd = text.starts_with('[') ? std::min(text.find(']'), text.size()) : 0;
    const auto ports = std::count(text.begin() + static_cast<std::ptrdiff_t>(hostEnd), text.end(), ':');
    if (kind >= Kind::Z21 && ports == 0) {
        text += fmt::format(":{}", kind == Kind::Z21 ? Z21Profile::port : DccExProfile::port);
    } else if (kind == Kind::Udp && ports == 2) {
        const auto port = parseCount(text.substr(text.rfind(':') + 1));
        if (!(port > 0U && port <= UINT16_MAX)) {
            return std::nullopt;
        }
        address.replyPort = static_cast<std::uint16_t>(*port);
        text.erase(text.rfind(':'));
    } else if (ports != 1) {
        return std::nullopt;
    }
    const auto endpoint = parseEndpoint(text, Endpoint::Role::Connects);
    if (endpoint) {
        address.railway = *endpoint;
    }
    return endpoint ? std::optional(address) : std::nullopt;
}

/// Diagnostics, as in `<* text *>`, may hold brackets of their own.
std::vector<CanFrame> unpackText(std::string& bytes)
{
    constexpr std::size_t longestLine = 4096;
    std::vector<CanFrame> records;
    std::string_view rest = bytes;
    for (;;) {
        rest.remove_prefix(std::min(rest.find('<'), rest.size()));
        const bool isDiagnostic = rest.starts_with("<*");
        const std::size_t end = rest.substr(0, longestLine).find(isDiagnostic ? "*>" : ">");
        if (end == std::string_view::npos && rest.size() < longestLine) {
            break;
        }
        // A command that has lost its end gives way to the next.
        const std::size_t begin = isDiagnostic || end == std::string_view::npos ? 0 : rest.rfind('<', end) + 1;
        if (begin > 0 && end - begin <= CanFrame::longestRecord && !rest.substr(begin).starts_with('*')) {
            records.push_back(CanFrame::ofRecord(0, rest.substr(begin, end - begin)));
        }
        rest.remove_prefix(end == std::string_view::npos ? 1 : end + 1);
    }
    bytes.erase(0, bytes.size() - rest.size());
    return records;
}

} // namespace

Result<BusAddress> parseBusAddress(std::string_view text)
{
    const std::size_t colon = std::min(text.find(':'), text.size());
    const auto* scheme = std::ranges::find(schemes, folded(text.substr(0, colon)));
    const auto kind = static_cast<Kind>(scheme - schemes.begin());
    const std::string rest(text.substr(std::min(colon + 1, text.size())));
    const std::size_t second = rest.find(':');
    std::optional<BusAddress> address;
    if (kind == Kind::Virtual && colon == text.size()) {
        address.emplace();
    } else if (kind == Kind::Can && second != std::string::npos && second > 0 && second + 1 < rest.size()) {
        address = {.kind = kind, .plugin = rest.substr(0, second), .interface = rest.substr(second + 1)};
    } else if (kind == Kind::DccEx && rest.starts_with('/')) {
        address = {.kind = Kind::DccExUsb, .interface = rest};
    } else if (scheme != schemes.end() && kind > Kind::Can && !rest.empty()) {
        address = networkAddress(kind, rest);
    }
    if (address) {
        return *address;
    }
    return Refusal{
        kind == Kind::Z21
            ? fmt::format("\"{}\" is not HOST:PORT, such as 192.168.0.111:21105", rest)
            : fmt::format("\"{}\" is none of virtual, can:PLUGIN:INTERFACE, udp:HOST:PORT, "
                          "udp:HOST:PORT:REPLY_PORT, tcp:HOST:PORT, z21:HOST, dcc-ex:HOST and dcc-ex:/DEVICE",
                          text)};
}

std::string toString(const BusAddress& address)
{
    const std::string scheme(schemes.at(static_cast<std::size_t>(address.kind)));
    if (address.kind <= Kind::Can) {
        return address.kind == Kind::Can ? fmt::format("can:{}:{}", address.plugin, address.interface) : scheme;
    }
    if (address.kind == Kind::DccExUsb) {
        return scheme + ':' + address.interface;
    }
    return scheme + ':' + toString(address.railway) +
           (address.replyPort > 0 ? fmt::format(":{}", address.replyPort) : "");
}

std::string packed(const CanFrame& frame, Kind kind)
{
    const auto byte = [&](unsigned rank) { return static_cast<char>(frame.identifier >> (8 * rank)); };
    const std::string data = frame.bytes();
    if (kind >= Kind::DccEx) {
        return '<' + data + '>';
    }
    if (kind == Kind::Z21) {
        return std::string{static_cast<char>(recordHead + data.size()), 0, byte(0), byte(1)} + data;
    }
    std::string bytes = std::string{byte(3), byte(2), byte(1), byte(0), static_cast<char>(frame.length)} + data;
    bytes.resize(packedSize);
    return bytes;
}

std::vector<CanFrame> unpack(std::string& bytes, Kind kind)
{
    if (kind >= Kind::DccEx) {
        return unpackText(bytes);
    }
    const bool isZ21 = kind == Kind::Z21;
    std::vector<CanFrame> frames;
    std::string_view rest = bytes;
    const auto at = [&](std::size_t index) -> std::uint32_t { return static_cast<std::uint8_t>(rest[index]); };
    while (rest.size() >= recordHead) {
        const std::size_t size = isZ21 ? at(0) | at(1) << 8U : packedSize;
        if (size < recordHead || size > rest.size()) {
            break;
        }
        const std::size_t length = isZ21 ? size - recordHead : at(4);
        const std::uint32_t identifier =
            isZ21 ? at(2) | at(3) << 8U : (at(0) & 0x1FU) << 24U | at(1) << 16U | at(2) << 8U | at(3);
        if (length <= (isZ21 ? CanFrame::longestRecord : CanFrame().data.size())) {
            frames.push_back(CanFrame::ofRecord(identifier, rest.substr(isZ21 ? recordHead : recordHead + 1, length)));
            frames.back().isExtended = !isZ21 && identifier > 0x7FF;
        }
        rest.remove_prefix(size);
    }
    bytes.erase(0, bytes.size() - rest.size());
    return frames;
}

} // namespace raillab
