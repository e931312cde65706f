#pragma once

#include "raillab/editing/selection.h"

namespace raillab {

/// Places and names all that trains need, by the rules in docs/operating/editor.md. It takes in hand the selected
/// sections or, if none is, the track that the editor has laid or changed.
///
/// What the rules placed before is placed anew, and keeps its address and name. What a person has placed, changed or
/// taken away stays so.
[[nodiscard]] TrackResult signalled(const Layout& layout, const Selection& selection = {});

} // namespace raillab
