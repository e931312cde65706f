#include "raillab/planning/macro_plan.h"

namespace raillab {

std::vector<Duration> roundedTogether(std::span<const Seconds> times)
{
    std::vector<Duration> rounded;
    Seconds exact;
    Duration given{};
    for (const Seconds time : times) {
        exact += time;
        rounded.push_back((toDuration(exact) + slotLength - 1ms) / slotLength * slotLength - given);
        given += rounded.back();
    }
    return rounded;
}

MacroPlan::ShapeId MacroPlan::pointOn(CircuitId circuit)
{
    if (!m_points.contains(circuit)) {
        m_points[circuit] = addShape({{.circuit = circuit}});
    }
    return m_points[circuit];
}

std::optional<Seconds> MacroPlan::headway(ShapeId leader, ShapeId follower) const
{
    m_headways.resize(m_shapes.size());
    std::vector<Seconds>& row = m_headways[follower.index()];
    if (row.size() <= leader.index()) {
        row.resize(m_shapes.size(), seconds(std::nan("")));
    }
    Seconds& known = row[leader.index()];
    if (std::isnan(known.seconds())) {
        known = minimumHeadway(m_shapes[leader], m_shapes[follower]).value_or(Headway{-Seconds::unlimited()}).least;
    }
    return known > -Seconds::unlimited() ? std::optional(known) : std::nullopt;
}

std::optional<std::pair<Seconds, Seconds>> MacroPlan::forbiddenBy(const Use& use, ShapeId shape, VehicleId vehicle,
                                                                  Duration buffer) const
{
    const auto behind =
        use.holder == vehicle || use.onlyFor.value_or(vehicle) != vehicle ? std::nullopt : headway(use.shape, shape);
    if (!behind) {
        return std::nullopt;
    }
    return {{toSeconds(use.from - buffer) - *headway(shape, use.shape), toSeconds(use.until + buffer) + *behind}};
}

std::optional<MacroPlan::Bar> MacroPlan::barOf(const Use& use, ShapeId shape, VehicleId vehicle, Duration buffer) const
{
    const auto forbidden = forbiddenBy(use, shape, vehicle, buffer);
    if (!forbidden) {
        return std::nullopt;
    }
    const auto slotAt = [&](Seconds time) { return (time - toSeconds(m_from)) / toSeconds(slotLength); };
    const auto within = [&](double slot) {
        return static_cast<std::uint32_t>(std::clamp(slot, 0.0, static_cast<double>(m_slots)));
    };
    const std::uint32_t first = within(std::floor(slotAt(forbidden->first)) + 1);
    return Bar{first, std::max(first, within(std::ceil(slotAt(forbidden->second)))), use.weight};
}

const std::vector<MacroPlan::Bar>& MacroPlan::fixedBarsOf(ShapeId shape, VehicleId vehicle, Duration buffer) const
{
    const auto [bars, isNew] = m_fixedBars.try_emplace({shape, buffer});
    for (const Use& use : std::span(uses).first(isNew ? m_fixedUses : 0)) {
        if (const auto bar = barOf(use, shape, vehicle, buffer)) {
            bars->second.push_back(*bar);
        }
    }
    return bars->second;
}

std::vector<double> MacroPlan::costsOf(ShapeId shape, VehicleId vehicle, const Shyness& shyness) const
{
    // Each use begins and ends a forbidden stretch, and crowds the slots before and after it.
    std::vector<int> forbidding(m_slots + 1);
    std::vector<double> ousting(m_slots + 1);
    std::vector<double> before(m_slots + 1);
    std::vector<double> after(m_slots + 1);
    const auto add = [&](const Bar& bar, std::optional<VehicleId> holder) {
        const auto [first, end, weight] = bar;
        if (const auto price = holder ? shyness.ousting.find(*holder) : shyness.ousting.end();
            price != shyness.ousting.end()) {
            ousting[first] += price->second;
            ousting[end] -= price->second;
        } else {
            ++forbidding[first];
            --forbidding[end];
        }
        before[first] += first < m_slots ? weight : 0;
        after[end] += end > 0 ? weight : 0;
    };
    for (const Bar& bar : fixedBarsOf(shape, vehicle, shyness.buffer)) {
        add(bar, std::nullopt);
    }
    for (const Use& use : std::span(uses).subspan(m_fixedUses)) {
        if (const auto bar = barOf(use, shape, vehicle, shyness.buffer)) {
            add(*bar, use.holder);
        }
    }
    const double fade = std::exp(-(toSeconds(slotLength) / toSeconds(shyness.fading)));
    for (std::size_t slot = 1; slot <= m_slots; ++slot) {
        forbidding[slot] += forbidding[slot - 1];
        ousting[slot] += ousting[slot - 1];
        after[slot] += after[slot - 1] * fade;
        before[m_slots - slot] += before[m_slots - slot + 1] * fade;
    }
    std::vector<double> costs(m_slots);
    for (std::size_t slot = 0; slot < m_slots; ++slot) {
        costs[slot] = forbidding[slot] > 0 ? std::numeric_limits<double>::infinity()
                                           : ousting[slot] + shyness.crowding * (before[slot + 1] + after[slot]);
    }
    return costs;
}

std::vector<VehicleId> MacroPlan::inTheWayOf(const Use& wanted, Duration buffer) const
{
    std::vector<VehicleId> holders;
    for (const Use& use : uses) {
        const auto forbidden = forbiddenBy(use, wanted.shape, *wanted.holder, buffer);
        if (use.holder && forbidden && forbidden->first < toSeconds(wanted.until) &&
            toSeconds(wanted.from) < forbidden->second) {
            holders.push_back(*use.holder);
        }
    }
    return holders;
}

} // namespace raillab
