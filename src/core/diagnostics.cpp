#include "raillab/core/diagnostics.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

namespace raillab {
namespace {

constexpr std::size_t mostFaults = 1000;
constexpr std::size_t longestCause = 2000; ///< It may quote a cell of any length.

} // namespace

const char* nameOf(Diagnostic::Severity severity)
{
    return std::array{"note", "warning", "error"}[static_cast<std::size_t>(severity)];
}

std::string describe(const Diagnostic& fault)
{
    const std::string line = fault.place.line > 0 ? fmt::format(":{}", fault.place.line) : "";
    return printable(fmt::format("{}{}: {}: {}", fault.place.file, line, nameOf(fault.severity), fault.cause));
}

void Diagnostics::error(Place place, std::string cause)
{
    add({Diagnostic::Severity::Error, std::move(place), std::move(cause)});
}

void Diagnostics::warn(Place place, std::string cause)
{
    add({Diagnostic::Severity::Warning, std::move(place), std::move(cause)});
}

void Diagnostics::note(Place place, std::string cause)
{
    add({Diagnostic::Severity::Note, std::move(place), std::move(cause)});
}

bool Diagnostics::isFull() const
{
    return errorCount() > mostFaults;
}

void Diagnostics::add(Diagnostic fault)
{
    const std::size_t number = ++m_counts[static_cast<std::size_t>(fault.severity)];
    if (number <= mostFaults + 1) {
        fault.cause = number <= mostFaults ? shortened(fault.cause, longestCause)
                                           : fmt::format("further {}s are not shown", nameOf(fault.severity));
        m_diagnostics.push_back(std::move(fault));
    }
}

} // namespace raillab
