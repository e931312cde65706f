#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <ranges>
#include <vector>

namespace raillab {

/// An index into one kind of table. Ids of different kinds do not mix.
template <typename Tag>
class Id {
public:
    constexpr Id() = default;
    constexpr explicit Id(std::size_t index) : m_index(static_cast<std::uint32_t>(index)) {}

    [[nodiscard]] constexpr std::size_t index() const { return m_index; }
    friend constexpr auto operator<=>(Id, Id) = default;

private:
    std::uint32_t m_index = 0;
};

/// A vector that is indexed by one kind of id.
template <typename Key, typename Value>
class Table {
public:
    Table() = default;
    explicit Table(std::size_t size) : m_values(size) {}

    [[nodiscard]] Value& operator[](Key key) { return m_values[key.index()]; }
    [[nodiscard]] const Value& operator[](Key key) const { return m_values[key.index()]; }

    Key add(Value value)
    {
        m_values.push_back(std::move(value));
        return Key(m_values.size() - 1);
    }

    [[nodiscard]] auto ids() const
    {
        return std::views::iota(std::size_t{0}, m_values.size()) |
               std::views::transform([](std::size_t index) { return Key(index); });
    }

    [[nodiscard]] std::size_t size() const { return m_values.size(); }
    [[nodiscard]] bool empty() const { return m_values.empty(); }
    [[nodiscard]] auto begin() { return m_values.begin(); }
    [[nodiscard]] auto end() { return m_values.end(); }
    [[nodiscard]] auto begin() const { return m_values.begin(); }
    [[nodiscard]] auto end() const { return m_values.end(); }

private:
    std::vector<Value> m_values;
};

using StationId = Id<struct StationTag>;
using SectionId = Id<struct SectionTag>;
using ElementId = Id<struct ElementTag>;
using CircuitId = Id<struct CircuitTag>;
using VehicleId = Id<struct VehicleTag>;
using RunId = Id<struct RunTag>;

} // namespace raillab
