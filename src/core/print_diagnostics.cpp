#include "raillab/core/print_diagnostics.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace raillab {
namespace {

void (*echoed)(std::string_view) = nullptr; // NOLINT(*-non-const-global-variables): it goes with standard error.

void printFault(const Diagnostic& fault)
{
    const std::string line = describe(fault);
    fmt::print(stderr, "{}\n", line);
    if (echoed != nullptr) {
        echoed(line);
    }
}

} // namespace

void printDiagnostics(const Diagnostics& diagnostics)
{
    std::vector<Diagnostic> sorted = diagnostics.all();
    std::map<std::string, std::size_t> fileOrder;
    for (const Diagnostic& fault : sorted) {
        fileOrder.emplace(fault.place.file, fileOrder.size());
    }
    std::ranges::stable_sort(
        sorted, {}, [&](const Diagnostic& each) { return std::pair(fileOrder[each.place.file], each.place.line); });
    std::ranges::for_each(sorted, printFault);
}

void printError(std::string place, std::string cause)
{
    printFault({Diagnostic::Severity::Error, {std::move(place)}, std::move(cause)});
}

void echoFaultsTo(void (*echo)(std::string_view))
{
    echoed = echo;
}

} // namespace raillab
