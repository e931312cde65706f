#include "raillab/formats/rolling_stock.h"

#include "raillab/core/text.h"
#include "raillab/model/brakes.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

void addShare(Resistance& sum, const Resistance& part, double share)
{
    sum = {sum.a + part.a * share, sum.b + part.b * share, sum.c + part.c * share};
}

/// A whole train of the class, but for what the formation says.
StockUnit usualUnit(const Formation& formation, const ClassDefaults& usual)
{
    constexpr std::array lengths{360_m, 250_m, 150_m, 80_m, 600_m, 500_m};
    constexpr std::array speeds{250_kmh, 200_kmh, 160_kmh, 120_kmh, 100_kmh, 80_kmh};
    const auto index = static_cast<std::size_t>(usual.trainClass);
    const Length length = std::max(formation.length, formation.hauledLength);
    const Mass mass = std::max(formation.mass, formation.hauledMass);
    return {.traffic = usual.traffic,
            .length = length > Length() ? length : lengths[index],
            .emptyMass = mass > Mass() ? mass : usual.mass,
            .topSpeed = formation.topSpeed < Speed::unlimited() ? formation.topSpeed : speeds[index],
            .resistance = usual.resistance,
            .effort = usual.traction,
            .braking = usual.braking};
}

TrainClass classOf(const std::vector<StockUnit>& units)
{
    if (units.empty()) {
        return TrainClass::Local;
    }
    const Speed top = std::ranges::min(units, {}, &StockUnit::topSpeed).topSpeed;
    if (std::ranges::count(units, Traffic::Passenger, &StockUnit::traffic) == 0) {
        return top >= 100_kmh ? TrainClass::LongFreight : TrainClass::LocalFreight;
    }
    return top > 230_kmh   ? TrainClass::HighSpeed
           : top > 160_kmh ? TrainClass::LongDistance
           : top > 120_kmh ? TrainClass::RegionalExpress
                           : TrainClass::Local;
}

/// As TrainRuns.jl does: the wagons have the plain mean of their resistances, and rotating masses count by empty mass.
void couple(Vehicle& vehicle, const std::vector<StockUnit>& units)
{
    Mass empty;
    Mass hauled;
    double wagons = 0;
    for (const StockUnit& unit : units) {
        vehicle.length += unit.length;
        vehicle.mass += unit.emptyMass + unit.load;
        vehicle.topSpeed = std::min(vehicle.topSpeed, unit.topSpeed);
        empty += unit.emptyMass;
        hauled += unit.effort ? Mass() : unit.emptyMass + unit.load;
        wagons += unit.effort ? 0 : 1;
    }
    vehicle.massFactor = 0;
    for (const StockUnit& unit : units) {
        vehicle.massFactor += unit.massFactor * (unit.emptyMass / empty);
        addShare(vehicle.resistance, unit.resistance,
                 (unit.effort ? unit.emptyMass + unit.load : hauled / wagons) / vehicle.mass);
    }
    vehicle.massFactor = std::max(vehicle.massFactor, 1.0);
}

} // namespace

Vehicle RollingStock::vehicleOf(const Formation& formation, Diagnostics& diagnostics, Purpose purpose) const
{
    std::vector<StockUnit> own;
    for (const std::string& id : formation.units) {
        if (const auto unit = units.find(id); unit != units.end()) {
            own.push_back(unit->second);
        } else {
            diagnostics.note(formation.place, fmt::format("no file describes {}, a unit of {}", id, formation.name));
        }
    }
    const ClassDefaults& usual = defaultsOf(formation.trainClass.value_or(classOf(own)));
    const auto isPowered = [](const StockUnit& unit) { return unit.effort != nullptr; };
    if (std::ranges::none_of(own, isPowered)) {
        diagnostics.note(formation.place,
                         fmt::format("{} is taken to be a usual train of the class {}", formation.name, usual.label));
        own = {usualUnit(formation, usual)};
    } else {
        Length length;
        Mass mass;
        for (const StockUnit& unit : own) {
            length += unit.length;
            mass += unit.emptyMass + unit.load;
        }
        const StockUnit rest{.length = std::max(formation.hauledLength, formation.length - length),
                             .emptyMass = std::max(formation.hauledMass, formation.mass - mass),
                             .resistance = usual.resistance};
        if (rest.length > Length() || rest.emptyMass > Mass()) {
            own.push_back(rest);
        }
    }
    const StockUnit& leader = *std::ranges::find_if(own, isPowered);
    const Acceleration usualBraking =
        formation.usualBraking ? pick(*formation.usualBraking, defaultsOf(classOf(own)).traffic) : usual.braking;
    Vehicle vehicle{.name = formation.name,
                    .trainClass = usual.trainClass,
                    .weight = usual.weight,
                    .topSpeed = formation.topSpeed,
                    .protection = formation.protection,
                    .braking = formation.braking.value_or(leader.braking.value_or(usualBraking)),
                    .drive = leader.drive};
    couple(vehicle, own);
    vehicle.topSpeed = vehicle.topSpeed < Speed::unlimited() ? std::max(vehicle.topSpeed, 10_kmh) : 160_kmh;
    vehicle.axles = static_cast<int>(std::clamp(2 * std::ceil(vehicle.length / 13_m), 2.0, 1000.0));
    vehicle.levels = purpose == Purpose::Lab ? SpeedLevels::evenlySpaced(vehicle.topSpeed) : SpeedLevels({{1, 1_kmh}});
    if (purpose == Purpose::Lab) {
        evenOutBraking(vehicle);
    }
    const auto effort = [&](Speed speed) {
        Force sum;
        for (const StockUnit& unit : own | std::views::filter(isPowered)) {
            sum += unit.effort(speed);
        }
        return sum;
    };
    // On a long climb a train settles at the edge of a band.
    vehicle.acceleration = accelerationBands(vehicle, effort, purpose == Purpose::Lab ? 2_kmh : kmh(0.25));
    for (AccelerationBand& band : vehicle.acceleration) {
        band.acceleration = std::clamp(band.acceleration, -5.0_mps2, 5.0_mps2);
    }
    if (vehicle.acceleration.front().acceleration < 0.001_mps2) {
        diagnostics.error(formation.place,
                          vehicle.name + " cannot start: its tractive effort does not overcome its resistance");
    } else if (vehicle.length < 1_m || vehicle.length > 10000_m) {
        diagnostics.error(formation.place, fmt::format("{} is {:.1f} m long, but must be from 1 to 10000 m",
                                                       vehicle.name, vehicle.length.metres()));
    }
    return vehicle;
}

std::vector<Vehicle> RollingStock::vehicles(Diagnostics& diagnostics, Purpose purpose) const
{
    std::vector<Vehicle> result;
    const bool needsSpares = std::ranges::all_of(trains, &Formation::isSpare);
    for (const Formation& train : trains) {
        if (train.isSpare && !needsSpares) {
            continue;
        }
        const auto unknown = std::ranges::find_if(train.units, [&](const auto& id) { return !units.contains(id); });
        if (unknown == train.units.end()) {
            result.push_back(vehicleOf(train, diagnostics, purpose));
        } else if (!diagnostics.isFull()) {
            const auto ids = units | std::views::keys;
            diagnostics.error(train.place,
                              fmt::format("{} has the vehicle \"{}\", which no file describes{}", train.name, *unknown,
                                          suggestion(*unknown, {ids.begin(), ids.end()})));
        }
    }
    return result;
}

std::optional<TrainClass> classNamed(std::string_view name)
{
    using enum TrainClass;
    constexpr std::array<std::pair<std::string_view, TrainClass>, 6> words = {{{" ice tgv rj ece ", HighSpeed},
                                                                               {" ic ec en nj frz d ", LongDistance},
                                                                               {" re ire rex ir ", RegionalExpress},
                                                                               {" rb s r nrz rz ", Local},
                                                                               {" ldf fgz gz gzg dgs ", LongFreight},
                                                                               {" rf ngz lz g ", LocalFreight}}};
    const std::string word = ' ' + folded(name.substr(0, name.find_first_of(" _/0123456789"))) + ' ';
    const auto* found =
        std::ranges::find_if(words, [&](const auto& each) { return each.first.find(word) != std::string_view::npos; });
    return found == words.end() ? std::nullopt : std::optional(found->second);
}

} // namespace raillab
