#pragma once

#include "raillab/core/diagnostics.h"

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>

struct zip;

namespace raillab {

/// What makes a feed unreadable as a whole.
struct FeedError {
    Place place;
    std::string cause;
};

/// The cells of one row, in the order in which their columns were asked for. A missing one is empty.
struct FeedRow {
    std::span<const std::string_view> cells;
    const Place& place;

    [[nodiscard]] std::string_view operator[](std::size_t column) const { return cells[column]; }
};

/// The tables of a GTFS feed, in a zip archive or a folder. They are read row by row, since a country's may have
/// gigabytes. What fails throws a FeedError.
class FeedFiles {
public:
    FeedFiles(std::filesystem::path path, std::function<void(double share)> progress);

    /// Whether it is a folder or an archive with one of a feed's main tables, or an archive that is named so but
    /// cannot be opened.
    [[nodiscard]] static bool isFeed(const std::filesystem::path& path);

    [[nodiscard]] bool has(const std::string& table) const { return sizeOf(table).has_value(); }
    /// The first `required` of the columns must be there, and filled in every row.
    void read(const std::string& table, std::initializer_list<std::string_view> columns, std::size_t required,
              const std::function<void(const FeedRow&)>& take) const;

private:
    [[nodiscard]] std::optional<std::uint64_t> sizeOf(const std::string& table) const;
    /// Each call gives the next piece, and the last an empty one.
    [[nodiscard]] std::function<std::string_view()> open(const std::string& table, const Place& place) const;

    std::filesystem::path m_path;
    std::function<void(double)> m_progress;
    std::unique_ptr<zip, void (*)(zip*)> m_archive;
};

} // namespace raillab
