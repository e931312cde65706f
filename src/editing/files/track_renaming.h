#pragma once

#include "files/circuit_names.h"
#include "files/track_names.h"

namespace raillab {

/// What a change of the track does to the names by which other files know it.
///
/// A name follows what bore it. If that is gone, the name stays and is reported. Should something else take it, in this
/// change or a later one, it is marked as deleted; but what is drawn anew at the same place counts as the same.
class TrackRenaming {
public:
    /// All must outlive it.
    TrackRenaming(const Infrastructure& before, const Infrastructure& after, const LabFiles& files,
                  const DeletedNames* deleted);

    [[nodiscard]] const Successors& successors() const { return m_successors; }
    /// If not, no file need be read.
    [[nodiscard]] bool changesNames() const;
    void follow(Reference& reference) const;
    /// The new layout, if the names that it holds itself have to follow: those in station paths and of speed signs.
    [[nodiscard]] std::optional<Layout> followedLayout() const;
    /// For the next change.
    [[nodiscard]] DeletedNames deletedNames() const;

private:
    [[nodiscard]] const NamedPart* successorOf(const NamedPart& part) const;
    [[nodiscard]] std::string followedStation(const std::string& written) const;
    [[nodiscard]] TrackName withFollowedStations(TrackName name) const;
    /// Whether the name, which was `old` and stands for nothing of before, now stands for something at another place.
    [[nodiscard]] bool isTakenByAnother(const TrackName& old, const TrackName& now) const;
    void followName(TrackName& name) const;

    TrackNameIndex m_before;
    TrackNameIndex m_after;
    const DeletedNames* m_deleted;
    Successors m_successors;
    std::map<std::pair<TrackName::Kind, decltype(NamedPart::identity)>, const NamedPart*> m_afterByIdentity;
};

} // namespace raillab
