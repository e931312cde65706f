#include "raillab/core/faults.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

namespace raillab {
namespace {

constexpr std::size_t mostFaults = 1000;
constexpr std::size_t longestCause = 2000; ///< It may quote a cell of any length.

} // namespace

const char* nameOf(Fault::Severity severity)
{
    return std::array{"note", "warning", "error"}[static_cast<std::size_t>(severity)];
}

std::string describe(const Fault& fault)
{
    const std::string line = fault.place.line > 0 ? fmt::format(":{}", fault.place.line) : "";
    return printable(fmt::format("{}{}: {}: {}", fault.place.file, line, nameOf(fault.severity), fault.cause));
}

void Faults::error(Place place, std::string cause)
{
    add({Fault::Severity::Error, std::move(place), std::move(cause)});
}

void Faults::warn(Place place, std::string cause)
{
    add({Fault::Severity::Warning, std::move(place), std::move(cause)});
}

void Faults::note(Place place, std::string cause)
{
    add({Fault::Severity::Note, std::move(place), std::move(cause)});
}

bool Faults::isFull() const
{
    return errorCount() > mostFaults;
}

void Faults::add(Fault fault)
{
    const std::size_t number = ++m_counts[static_cast<std::size_t>(fault.severity)];
    if (number <= mostFaults + 1) {
        fault.cause = number <= mostFaults ? shortened(fault.cause, longestCause)
                                           : fmt::format("further {}s are not shown", nameOf(fault.severity));
        m_faults.push_back(std::move(fault));
    }
}

} // namespace raillab
