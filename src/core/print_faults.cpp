#include "raillab/core/print_faults.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace raillab {

void printFaults(const Faults& faults)
{
    std::vector<Fault> sorted = faults.all();
    std::map<std::string, std::size_t> fileOrder;
    for (const Fault& fault : sorted) {
        fileOrder.emplace(fault.place.file, fileOrder.size());
    }
    std::ranges::stable_sort(sorted, {},
                             [&](const Fault& each) { return std::pair(fileOrder[each.place.file], each.place.line); });
    for (const Fault& fault : sorted) {
        fmt::print(stderr, "{}\n", describe(fault));
    }
}

void printError(std::string place, std::string cause)
{
    fmt::print(stderr, "{}\n", describe(Fault{Fault::Severity::Error, {std::move(place)}, std::move(cause)}));
}

} // namespace raillab
