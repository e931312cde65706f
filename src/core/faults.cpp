#include "raillab/core/faults.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

namespace raillab {

std::string describe(const Fault& fault)
{
    const std::string line = fault.place.line > 0 ? fmt::format(":{}", fault.place.line) : "";
    const char* severity = fault.severity == Fault::Severity::Error ? "error" : "warning";
    return printable(fmt::format("{}{}: {}: {}", fault.place.file, line, severity, fault.cause));
}

void Faults::error(Place place, std::string cause)
{
    m_faults.push_back({Fault::Severity::Error, std::move(place), std::move(cause)});
    ++m_errorCount;
}

void Faults::warn(Place place, std::string cause)
{
    m_faults.push_back({Fault::Severity::Warning, std::move(place), std::move(cause)});
}

} // namespace raillab
