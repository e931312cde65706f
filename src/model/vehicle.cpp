#include "raillab/model/vehicle.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {

const std::array<ClassDefaults, 6>& trainClasses()
{
    // Weights and masses are those of Liebhold's table 21. Forces and resistances are typical of each class.
    using enum TrainClass;
    using enum Traffic;
    // clang-format off
    static const std::array<ClassDefaults, 6> classes = {{
        {HighSpeed, "High_speed_passenger_train", "ICE", Passenger, 12.545, tonnes(896),
         {kilonewtons(400), kilowatts(9600)}, {0.7, 0.007, 0.00008}, 0.5_mps2},
        {LongDistance, "Long_distance_passenger_train", "IC", Passenger, 6.765, tonnes(536.9),
         {kilonewtons(300), kilowatts(6400)}, {1.67, 0.01, 0.00016}, 0.7_mps2},
        {RegionalExpress, "Regional_express_passenger_train", "RE", Passenger, 3.254, tonnes(332),
         {kilonewtons(270), kilowatts(4200)}, {1.67, 0.01, 0.0002}, 0.7_mps2},
        {Local, "Local_passenger_train", "RB", Passenger, 1, tonnes(128.8),
         {kilonewtons(110), kilowatts(1200)}, {1.5, 0.01, 0.0003}, 0.7_mps2},
        {LongFreight, "Long_distance_freight_train", "LDF", Freight, 2.114, tonnes(1887),
         {kilonewtons(400), kilowatts(6400)}, {1.2, 0, 0.00022}, 0.35_mps2},
        {LocalFreight, "Local_freight_train", "RF", Freight, 1.585, tonnes(1887),
         {kilonewtons(400), kilowatts(6400)}, {1.2, 0, 0.00022}, 0.35_mps2},
    }};
    // clang-format on
    return classes;
}

const ClassDefaults& defaultsOf(TrainClass trainClass)
{
    return trainClasses()[static_cast<std::size_t>(trainClass)];
}

SpeedLevels::SpeedLevels(const std::vector<SpeedLevel>& moving)
{
    m_levels.insert(m_levels.end(), moving.begin(), moving.end());
}

SpeedLevels SpeedLevels::evenlySpaced(Speed top)
{
    constexpr int mostSteps = 126; // Of a DCC decoder.
    const Speed spacing = std::max(2_kmh, (top - 10_kmh) / (mostSteps - 1));
    std::vector<SpeedLevel> levels;
    for (std::uint8_t step = 1; levels.empty() || (levels.back().speed < top && step <= mostSteps); ++step) {
        levels.push_back({step, std::min(top, 10_kmh + spacing * (step - 1))});
    }
    return SpeedLevels(levels);
}

std::size_t SpeedLevels::atMost(Speed limit) const
{
    const Speed rounding = kmh(1e-6);
    const auto above = std::ranges::upper_bound(m_levels, limit + rounding, {}, &SpeedLevel::speed);
    return static_cast<std::size_t>(above - m_levels.begin()) - 1;
}

Speed SpeedLevels::within(Speed limit) const
{
    return limit > Speed() ? m_levels[std::max<std::size_t>(atMost(limit), 1)].speed : Speed();
}

Speed SpeedLevels::speedOfStep(std::uint8_t step) const
{
    return std::prev(std::ranges::upper_bound(m_levels, step, {}, &SpeedLevel::step))->speed;
}

int Vehicle::axlesPast(Length distance) const
{
    int count = 0;
    while (count < axles && axleOffset(count) <= distance) {
        ++count;
    }
    return count;
}

std::vector<AccelerationBand> accelerationBands(const Vehicle& vehicle, const std::function<Force(Speed)>& effort,
                                                Speed width)
{
    const auto accelerationAt = [&](Speed speed) {
        return (effort(speed) / vehicle.mass - vehicle.resistance.at(speed)) / vehicle.massFactor;
    };
    std::vector<AccelerationBand> bands;
    for (int band = 0; width * band < vehicle.topSpeed; ++band) {
        const Speed from = width * band;
        bands.push_back({from, (accelerationAt(from) + accelerationAt(from + width)) / 2});
    }
    return bands;
}

Result<VehicleId> vehicleFor(const Fleet& fleet, std::string_view trainNumber)
{
    if (const auto same = std::ranges::find(fleet, trainNumber, &Vehicle::name); same != fleet.end()) {
        return VehicleId(static_cast<std::size_t>(same - fleet.begin()));
    }
    const auto firstWord = [](const std::string& name) { return name.substr(0, name.find(' ')); };
    const std::string line = folded(trainNumber.substr(0, trainNumber.find('/')));
    std::vector<VehicleId> sameWord;
    std::vector<std::string> names;
    for (const VehicleId id : fleet.ids()) {
        const std::string name = folded(fleet[id].name);
        if (name == line || name == folded(trainNumber)) {
            return id;
        }
        if (firstWord(name) == firstWord(line)) {
            sameWord.push_back(id);
        }
        names.push_back(fleet[id].name);
    }
    if (sameWord.size() == 1) {
        return sameWord.front();
    }
    if (sameWord.empty()) {
        return Refusal{
            fmt::format("no vehicle in the trains file works \"{}\"{}", trainNumber, suggestion(line, names))};
    }
    return Refusal{fmt::format(R"("{}" could be worked by "{}" or "{}"; begin its number with one of these)",
                               trainNumber, fleet[sameWord[0]].name, fleet[sameWord[1]].name)};
}

} // namespace raillab
