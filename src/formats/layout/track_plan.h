#pragma once

#include "raillab/formats/source.h"
#include "raillab/model/layout_editor.h"

#include <set>

namespace raillab {

/// Track as railML 3 and RailJSON describe it: edges that are joined at their ends, and things at offsets on them.
/// What is put on it is known afterwards by its address, which the layout keeps.
class TrackPlan {
public:
    using EdgeId = Id<struct TrackPlanEdgeTag>;

    /// An end of an edge. The one that is Up lies at its length.
    struct Port {
        EdgeId edge;
        Direction side;

        friend auto operator<=>(Port, Port) = default;
    };

    struct Spot {
        EdgeId edge;
        Length offset;
    };

    struct Stretch {
        EdgeId edge;
        Length from;
        Length to; ///< Not less than `from`.

        [[nodiscard]] Spot middle() const { return {edge, (from + to) / 2}; }
    };

    /// A way through a junction, in both directions.
    struct Passage {
        std::array<Port, 2> ports;
        bool isStraight = false; ///< If no passage is, the one that bends least is taken for that.
        std::optional<Speed> speed;
        std::optional<bool> leadsRight; ///< From the toe of a switch.
    };

    /// A plain joint, a switch, a crossing or a slip. Its passages tell which.
    struct Junction {
        std::string name;
        std::vector<Passage> passages;
    };

    /// `line` is that in the file, here and below.
    EdgeId addEdge(Length length, Shape shape, Length kilometrage = {}, int line = 0);
    [[nodiscard]] Length lengthOf(EdgeId edge) const { return m_edges[edge].length; }
    [[nodiscard]] Port portNear(Spot spot) const;
    [[nodiscard]] std::uint32_t addressOf(Port port) const { return pick(m_edges[port.edge].ends, port.side).address; }

    /// No port may be in two junctions.
    void addJunction(Junction junction);
    /// Ends the track here, on the side that no junction continues. Nothing is returned if there is no such side.
    /// An end that is given neither this nor a junction becomes an open border.
    std::optional<std::uint32_t> endTrack(Spot spot, TrackEnd::Kind kind, std::string_view name);
    /// Of two edges that cross between their ends.
    void addCrossing(const std::array<Spot, 2>& spots, std::string_view name, int line = 0);

    std::uint32_t put(Spot spot, Element::Kind kind, std::string_view name = {}, int line = 0);
    /// Where limits overlap, the lowest holds.
    void limitSpeed(Stretch stretch, Direction facing, Speed speed);
    /// `rise` is per length, going up the edge.
    void addSlope(Stretch stretch, double rise);
    void setLineSpeed(Speed speed) { m_lineSpeed = speed; }

    /// Its code is changed where it is taken, or unfit for route strings.
    StationId addStation(Station station);
    [[nodiscard]] const Station& operator[](StationId id) const { return m_stations[id]; }
    /// Without a station it goes to the nearest. Timetables may name it by `id` too.
    void addStationTrack(std::optional<StationId> station, Spot spot, std::string number, std::string_view id);

    /// The layout as the file has it. It is all in one station until completed() has divided it.
    [[nodiscard]] Layout assemble(const Source& source, Diagnostics& diagnostics);
    [[nodiscard]] const std::map<std::uint32_t, StationId>& seeds() const { return m_seeds; }

private:
    /// A speed or a slope that holds between two offsets.
    template <typename Value>
    struct Range {
        Length from;
        Length to;
        Value value;
    };

    struct Edge {
        Length length;
        Shape shape;
        Length kilometrage;
        std::array<Element, 2> ends; ///< By Direction. They lie within the edge where buffer stops do.
        std::vector<Element> elements;
        std::array<std::vector<Range<Speed>>, 2> limits; ///< By Direction.
        std::vector<Range<double>> slopes;
    };

    [[nodiscard]] std::optional<Displacement> headingInto(Port port) const;
    [[nodiscard]] double turnOf(Port from, Port to) const;
    [[nodiscard]] std::optional<Speed> limitAt(Spot spot, Direction facing) const;
    [[nodiscard]] std::optional<Speed> limitAt(Port port, Direction facing) const;
    [[nodiscard]] Stretch stretchAt(Port port, Length length) const;

    void rankPassages(Junction& junction) const;
    void limitStraightTracks(const Junction& junction);
    void putSpeedSigns(EdgeId id, Direction facing);
    void putGradients(EdgeId id);
    void laySection(EdgeId id, LayoutEditor& editor);
    bool layDiamond(const Junction& junction, LayoutEditor& editor) const;
    void laySwitches(const Junction& junction, LayoutEditor& editor) const;

    Table<EdgeId, Edge> m_edges;
    std::vector<Junction> m_junctions;
    std::multimap<Port, Port> m_neighbours;
    std::vector<std::array<std::uint32_t, 2>> m_crossings;
    Table<StationId, Station> m_stations;
    std::set<std::string> m_codes;
    std::map<std::uint32_t, StationId> m_seeds;
    std::map<Port, ElementId> m_laidEnds;
    Speed m_lineSpeed = Layout().lineSpeed;
    std::uint32_t m_address = 0;
};

} // namespace raillab
