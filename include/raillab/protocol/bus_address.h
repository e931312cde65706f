#pragma once

#include "raillab/protocol/endpoint.h"
#include "raillab/protocol/field_message.h"

namespace raillab {

/// How frames reach a railway or its command station.
struct BusAddress {
    enum class Kind : std::uint8_t { Virtual, Can, Udp, Tcp, Z21, DccEx, DccExUsb };

    Kind kind = Kind::Virtual;
    std::string plugin;    ///< Of QtSerialBus.
    std::string interface; ///< Or the file of a serial port.
    int bitRate = 0;       ///< Zero leaves the interface's as it is.
    Endpoint railway;
    std::uint16_t replyPort = 0; ///< Where the railway sends to, if not back to the sender.
};

/// `virtual`, `can:PLUGIN:INTERFACE`, `udp:HOST:PORT[:REPLY_PORT]`, `tcp:HOST:PORT`, `z21:HOST[:PORT]`,
/// `dcc-ex:HOST[:PORT]` or `dcc-ex:/DEVICE`.
[[nodiscard]] Result<BusAddress> parseBusAddress(std::string_view text);
[[nodiscard]] std::string toString(const BusAddress& address);

/// For a network: a Z21's record, DCC-EX's text, or else Märklin's 13 bytes.
[[nodiscard]] std::string packed(const CanFrame& frame, BusAddress::Kind kind);
/// Takes the whole ones from the front of `bytes`. It passes over those that hold more than a record can.
[[nodiscard]] std::vector<CanFrame> unpack(std::string& bytes, BusAddress::Kind kind);

} // namespace raillab
