#pragma once

#include "raillab/core/phrase.h"
#include "raillab/dispatch/traffic_state.h"
#include "raillab/solver/solve.h"

namespace raillab {

/// Measures that belong together, and why they are taken.
struct Decision {
    VehicleId vehicle;
    std::vector<Message> measures;
    Phrase what;
    Phrase why;     ///< The conflict that it resolves.
    Seconds saving; ///< The weighted delay that the plan would have more without it.
};

/// Two time changes are alike if they are for the same call.
[[nodiscard]] bool areAlike(const Decision& one, const Decision& other);
/// In English, on one line.
[[nodiscard]] std::string describe(const Decision& decision);

struct Response {
    std::vector<Decision> decisions;
    /// By what share the plan may cost more than the best, if the method can tell.
    std::optional<double> gap;
};

/// The dispatchers that only move times: the traffic regulator and the fine-tuning of meets.
enum class Retiming : std::uint8_t { Regulator, Meets };

using DispatchMethod = std::variant<solver::Method, Retiming>;

inline constexpr std::array<std::string_view, 6> dispatchMethodNames{"greedy", "tabu",      "milp",
                                                                     "auto",   "regulator", "meets"};

[[nodiscard]] std::string_view nameOf(DispatchMethod method);
[[nodiscard]] std::optional<DispatchMethod> dispatchMethodNamed(std::string_view name);

/// Plans the next half hour or so anew at each request, and says what must be done before the next. It keeps to its
/// last plan unless another is better. The same pictures always give the same responses.
class Dispatcher {
public:
    /// The scenario must outlive it.
    explicit Dispatcher(const PlannedScenario& scenario);
    ~Dispatcher();
    Dispatcher(const Dispatcher&) = delete;
    Dispatcher& operator=(const Dispatcher&) = delete;

    /// `patience` is how long the measures may take to be sent, as when a person must accept them.
    [[nodiscard]] Response respond(const TrafficState& traffic, DispatchMethod method, Duration patience = {});
    /// A person has rejected the decision. The like of it is not made again for ten minutes.
    void forgo(const Decision& decision, LabTime now);

private:
    struct State;
    std::unique_ptr<State> m_state;
};

/// What a dispatcher would solve at this moment. Times count from now, and 100 is the cost of a second of weight 1.
[[nodiscard]] solver::Problem problemOf(const PlannedScenario& scenario, const TrafficState& traffic);

} // namespace raillab
