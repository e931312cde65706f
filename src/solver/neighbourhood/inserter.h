#pragma once

#include "neighbourhood/board.h"

#include <array>
#include <limits>

namespace raillab::solver {

/// How a train is to be fitted in.
struct Manner {
    Time longestPush = 0;  ///< By how much it may make another train later.
    double pushWeight = 1; ///< What that train's own loss counts for.
    double mostCost = std::numeric_limits<double>::infinity();
    double trespass = 0;    ///< The cost of going where a train stands whose path is yet to be completed.
    double whim = 0;        ///< Each operation seems to cost up to so much more, so that other ways are tried.
    std::uint64_t salt = 0; ///< Decides the whims, and between equals.
};

/// Finds a train's cheapest way through the gaps that the others leave, by A* over safe intervals.
///
/// The gaps are in the order of the starts, not in time. A train may take one that is too short, and so make others
/// later. As long as it only moves forward in that order, no deadlock can come of it.
class Inserter {
public:
    Inserter(const Graph& graph, Board& board) : m_graph(graph), m_board(board), m_seen(graph.nodes(), nothing) {}

    /// Completes the train's path on the board. If it finds none, the board is to be rolled back.
    bool insert(Index train, const Manner& manner);

private:
    /// What is charged already for the last few trains that were pushed, so that each counts only once.
    struct Pushes {
        std::array<Index, 3> trains{nothing, nothing, nothing};
        std::array<double, 3> costs{};

        /// Returns what it adds.
        double charge(Index train, double cost);
    };

    /// Who comes next on a resource, with the times by which the train is to have left.
    struct Follower {
        Index train;
        Hinge lateness;
    };

    struct Label {
        Index node;
        Index parent = nothing;
        Index rival = nothing; ///< The label before it at this node.
        Index firstFollower = 0;
        Index endFollower = 0;
        Time start = 0;
        Time lastEnd = never;
        Key after = -2;       ///< It comes after all starts up to this,
        Key before = lastKey; ///< and must end before this one.
        double cost = 0;      ///< Without this operation's own.
        Pushes pushes;
    };

    struct Candidate {
        double estimate;
        Index node;
        Index label;

        /// Among equals, the train that has got farther goes on.
        bool operator<(const Candidate& other) const
        {
            return estimate != other.estimate ? estimate > other.estimate : node < other.node;
        }
    };

    void expand(const Label& from, Index parent, Index node, Time ready);
    /// Moves the label on to the first gap from its place on. Returns when that is vacant.
    Key findGap(Label& label);
    [[nodiscard]] bool trespasses(Index node) const;
    void chargeFollowers(Label& label, Time end) const;
    void listFollowers(Label& label);
    void open(Label label);
    /// From 0 up to 1, and the same throughout one search.
    [[nodiscard]] double whimFor(Index node) const;
    void adopt(Index label);

    const Graph& m_graph;
    Board& m_board;
    Manner m_manner;
    std::vector<Label> m_labels;
    std::vector<Follower> m_followers;
    std::vector<Candidate> m_open;
    std::vector<Index> m_seen;        ///< The last label of each node.
    std::vector<std::size_t> m_slots; ///< Of the gap at hand, for each use.
    std::vector<Placing> m_path;
};

} // namespace raillab::solver
