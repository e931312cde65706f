#include "commands.h"
#include "process.h"
#include "raillab/formats/address_table.h"

namespace raillab {

ExitStatus addressesCommand(const AddressOptions& options)
{
    ScenarioChoice choice = options.choice;
    // The map that is named is yet to be made, and may be where the throw times go.
    choice.settings.insert(choice.settings.end(), {"hardware.addresses=", "hardware.throw_time_s=1"});
    Diagnostics diagnostics;
    const auto open = openScenario(options.scenario, choice, diagnostics);
    if (std::error_code ignored; is_regular_file(options.out, ignored)) {
        diagnostics.error({options.out}, "it exists, and may hold your addresses; choose another name");
    }
    printDiagnostics(diagnostics);
    if (diagnostics.errorCount() > 0) {
        return ExitStatus::BadInput;
    }
    std::vector<Device> devices = open->loaded.hardware.setup.addresses.devices();
    std::ranges::for_each(devices, [](Device& each) { each.throwTime.reset(); });
    std::ranges::move(distantSignalsOf(open->loaded.scenario.network->infrastructure), std::back_inserter(devices));
    if (const auto written = writeOrPrint(options.out, writeAddressesFor(open->loaded.hardware.station(), devices));
        !written) {
        printError(options.out, written.error().reason);
        return ExitStatus::BadInput;
    }
    return ExitStatus::Done;
}

} // namespace raillab
