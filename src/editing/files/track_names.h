#pragma once

#include "files/references.h"
#include "raillab/model/infrastructure.h"

namespace raillab {

/// One name of the track, as a file has it. A route has several.
struct TrackName {
    enum class Kind : std::uint8_t { Station, Track, Line, Signal, Switch, Circuit, Device };

    Kind kind = Kind::Station;
    std::string station;   ///< By its code or its name. A device has none.
    std::string name;      ///< A station has none, and neither has a line as a whole.
    std::string neighbour; ///< To which a line leads.

    friend bool operator==(const TrackName&, const TrackName&) = default;
};

/// What bears a name.
struct NamedPart {
    TrackName name;
    std::variant<std::uint32_t, CircuitId, StationId> identity; ///< An element goes by its address.
    Point point;                                                ///< On the page.
};

/// What has been deleted since the lab was opened, as long as nothing else has its name.
struct DeletedNames {
    std::vector<NamedPart> parts;
};

/// All that other files can name of a track. The infrastructure must outlive it.
class TrackNameIndex {
public:
    /// Devices take a search of all routes, and only an address map names them.
    TrackNameIndex(const Infrastructure& infrastructure, const LabFiles& files, const DeletedNames* deleted = nullptr);

    [[nodiscard]] const Infrastructure& infrastructure() const { return m_infrastructure; }
    [[nodiscard]] const std::vector<NamedPart>& parts() const { return m_parts; }
    /// A track may have several reference points, and a line several borders.
    [[nodiscard]] std::vector<const NamedPart*> find(const TrackName& name) const;
    [[nodiscard]] const NamedPart* findDeleted(const TrackName& name) const;
    /// The same for all spellings of a name.
    [[nodiscard]] std::string keyOf(const TrackName& name) const;

    /// Shows the visitor each name of the track in the reference, and puts in what it changes.
    void visitNames(Reference& reference, const std::function<void(TrackName&)>& visitor) const;

private:
    void addElement(ElementId id);
    void addDevices();

    const Infrastructure& m_infrastructure;
    std::vector<NamedPart> m_parts;
    Table<CircuitId, Point> m_circuitPoints;
    std::unordered_map<std::string, const NamedPart*> m_deleted;
    mutable std::unordered_map<std::string, std::vector<const NamedPart*>> m_byKey; ///< Filled when it is first needed.
};

} // namespace raillab
