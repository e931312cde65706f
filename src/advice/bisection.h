#pragma once

namespace raillab {

/// Narrows a value that is good and one that is not down to where that changes, and returns the good one.
template <typename Value, typename Predicate>
[[nodiscard]] Value lastGood(Value good, Value bad, int halvings, const Predicate& isGood)
{
    while (halvings-- > 0) {
        const Value middle = (good + bad) / 2;
        (isGood(middle) ? good : bad) = middle;
    }
    return good;
}

} // namespace raillab
