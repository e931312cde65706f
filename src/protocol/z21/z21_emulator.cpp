#include "raillab/protocol/stations.h"
#include "z21_records.h"

#include <algorithm>

namespace raillab {
namespace {

/// A Z21 reports to a client only between its flags and its logoff, and on the R-Bus only whole groups.
class Z21Emulator : public Z21Profile {
public:
    Z21Emulator(const StationWiring& wiring, StationQuirks quirks) : Z21Profile(of(wiring)), m_quirks(quirks) {}

    [[nodiscard]] std::vector<FieldMessage> decode(const CanFrame& record) const override
    {
        using namespace field;
        m_hasClient = record.identifier == z21::flagsHeader || (m_hasClient && record.identifier != z21::logOffHeader);
        std::vector<FieldMessage> messages = Z21Profile::decode(record);
        if (record.identifier >= z21::rBusPoll) {
            messages = queriesFor(record);
        }
        std::erase_if(messages, [&](const FieldMessage& each) {
            return m_quirks.isLocked && (holds_alternative<SetSpeed>(each) || holds_alternative<SetSwitch>(each) ||
                                         holds_alternative<SetSignal>(each));
        });
        return messages;
    }

    [[nodiscard]] std::vector<CanFrame> encode(const FieldMessage& message) const override
    {
        if (holds_alternative<field::Alive>(message)) {
            return Z21Profile::encode(field::Alive{m_quirks.isLocked});
        }
        const auto* occupancy = std::get_if<field::Occupancy>(&message);
        const bool isOnRBus = occupancy != nullptr && occupancy->detector >= 1 && occupancy->detector <= rBusInputs;
        const auto records = isOnRBus ? std::vector{groupWith(*occupancy)} : Z21Profile::encode(message);
        return m_hasClient || holds_alternative<field::PowerState>(message) ? records : std::vector<CanFrame>();
    }

private:
    /// One detector of the R-Bus answers for its group.
    [[nodiscard]] std::vector<FieldMessage> queriesFor(const CanFrame& poll) const
    {
        std::vector<FieldMessage> queries;
        for (const std::uint32_t detector : wiring().detectors) {
            if (z21::pollsFor(detector).front() == poll && (queries.empty() || detector > rBusInputs)) {
                queries.emplace_back(field::Query{detector});
            }
        }
        return queries;
    }

    [[nodiscard]] CanFrame groupWith(const field::Occupancy& occupancy) const
    {
        const std::uint32_t input = occupancy.detector - 1;
        const std::uint32_t group = input / z21::inputsOfGroup;
        unsigned& module = m_modules.at(input / 8);
        module = (module & ~(1U << input % 8)) | (occupancy.occupied ? 1U << input % 8 : 0U);
        z21::Bytes bytes{group};
        std::copy_n(m_modules.begin() + (group == 0 ? 0 : 10), 10, std::back_inserter(bytes));
        return z21::recordOf(z21::rBusReport, bytes);
    }

    StationQuirks m_quirks;
    mutable bool m_hasClient = false;
    mutable std::array<unsigned, rBusInputs / 8> m_modules{};
};

} // namespace

const StationKind& z21Station()
{
    static const StationKind kind{
        .name = "z21",
        .accessories = {{1, 2040}},
        .detectors = {{1, Z21Profile::rBusInputs},
                      {Z21Profile::locoNetBase + 1, Z21Profile::locoNetBase + 4096},
                      {Z21Profile::canBase + 1, Z21Profile::canBase + 10 * UINT16_MAX}},
        .vehicles = {{1, Z21Profile::highestAddress}},
        .accessoryInterval = 100ms,
        .highestAspect = 254,
        .parseDetector = Z21Profile::parseDetector,
        .nameDetector = Z21Profile::nameDetector,
        .makeCodec = [](const StationWiring& wiring) { return std::make_unique<Z21Profile>(Z21Profile::of(wiring)); },
        .makeEmulator = [](const StationWiring& wiring,
                           StationQuirks quirks) { return std::make_unique<Z21Emulator>(wiring, quirks); }};
    return kind;
}

} // namespace raillab
