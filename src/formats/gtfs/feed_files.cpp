#include "gtfs/feed_files.h"

#include "raillab/core/text.h"

#include <fmt/format.h>
#include <zip.h>

#include <algorithm>
#include <fstream>

namespace raillab {
namespace {

namespace fs = std::filesystem;

constexpr std::uint64_t largestFeedTable = 4ULL << 30U;
/// Real tables pack to a twentieth at best.
constexpr std::uint64_t mostFeedUnpacking = 200;
constexpr std::size_t longestFeedRow = 1U << 16U;
/// Some archives keep the tables in a folder.
constexpr zip_flags_t anywhereInArchive = ZIP_FL_NOCASE | ZIP_FL_NODIR;

/// Splits text into rows and cells as RFC 4180 says, whatever pieces it comes in.
class RowSplitter {
public:
    using Take = std::function<void(std::span<const std::string_view> cells, const Place& place)>;

    RowSplitter(Place place, Take take) : m_place(std::move(place)), m_take(std::move(take)) { m_place.line = 1; }

    void add(std::string_view piece)
    {
        if (!m_separator) {
            piece.remove_prefix(piece.starts_with("\uFEFF") ? 3 : 0);
            const std::string_view header = piece.substr(0, piece.find_first_of("\r\n"));
            const std::size_t first = header.find_first_of(",;\t");
            m_separator = first == std::string_view::npos ? ',' : header[first];
        }
        std::ranges::for_each(piece, [&](char each) { add(each); });
    }

    void finish()
    {
        if (m_isQuoted) {
            throw FeedError{m_place, "a quotation mark is never closed; the file may be cut short"};
        }
        endRow();
    }

private:
    void add(char each)
    {
        const char before = std::exchange(m_last, each);
        const bool endsLine = each == '\r' || each == '\n';
        m_line += each == '\r' || (each == '\n' && before != '\r') ? 1 : 0;
        if (each == '"' && (m_isQuoted || before == '"' || cellInHand().empty())) {
            m_isQuoted = !m_isQuoted;
            m_text += m_isQuoted && before == '"' ? "\"" : "";
        } else if (!m_isQuoted && endsLine) {
            endRow();
        } else if (!m_isQuoted && each == m_separator) {
            m_ends.push_back(m_text.size());
        } else {
            m_text += each;
        }
        if (m_text.size() + m_ends.size() > longestFeedRow) {
            throw FeedError{m_place, "the row is longer than 64 KiB; a quotation mark may be missing"};
        }
    }

    [[nodiscard]] std::string_view cellInHand() const
    {
        return trimmed(std::string_view(m_text).substr(m_ends.empty() ? 0 : m_ends.back()));
    }

    void endRow()
    {
        m_ends.push_back(m_text.size());
        m_cells.clear();
        for (std::size_t begin = 0; const std::size_t end : m_ends) {
            m_cells.push_back(trimmed(std::string_view(m_text).substr(begin, end - begin)));
            begin = end;
        }
        if (!trimmed(m_text).empty()) {
            m_take(m_cells, m_place);
        }
        m_text.clear();
        m_ends.clear();
        m_place.line = m_line;
    }

    Place m_place; ///< Of the row in hand.
    Take m_take;
    std::optional<char> m_separator;
    int m_line = 1;
    char m_last = 0;
    bool m_isQuoted = false;
    std::string m_text;
    std::vector<std::size_t> m_ends;
    std::vector<std::string_view> m_cells;
};

} // namespace

FeedFiles::FeedFiles(fs::path path, std::function<void(double)> progress)
    : m_path(std::move(path)), m_progress(std::move(progress)), m_archive(nullptr, zip_discard)
{
    if (std::error_code ignored; !is_directory(m_path, ignored)) {
        m_archive.reset(zip_open(m_path.c_str(), ZIP_RDONLY, nullptr));
        if (!m_archive) {
            throw FeedError{{m_path}, "the archive is damaged or cut short; fetch it again"};
        }
    }
}

bool FeedFiles::isFeed(const fs::path& path)
{
    std::error_code ignored;
    std::string start(2, '\0');
    if (is_regular_file(path, ignored)) {
        std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
    }
    if (start != "PK" && !is_directory(path, ignored)) {
        return false;
    }
    try {
        const FeedFiles files(path, {});
        return files.has("stop_times.txt") || files.has("trips.txt") || files.has("stops.txt");
    } catch (const FeedError&) {
        return sameName(path.extension().string(), ".zip");
    }
}

void FeedFiles::read(const std::string& table, std::initializer_list<std::string_view> columns, std::size_t required,
                     const std::function<void(const FeedRow&)>& take) const
{
    const Place file{m_path / table};
    const auto size = sizeOf(table);
    if (!size) {
        throw FeedError{{m_path}, "the feed has no " + table};
    }
    std::vector<std::size_t> places;
    std::vector<std::string_view> chosen(columns.size());
    RowSplitter splitter(file, [&](std::span<const std::string_view> cells, const Place& place) {
        const bool isHeader = places.empty();
        for (std::size_t i = 0; i < columns.size(); ++i) {
            const std::string_view name = std::data(columns)[i];
            if (isHeader) {
                const auto found =
                    std::ranges::find_if(cells, [&](std::string_view each) { return sameName(each, name); });
                places.push_back(found == cells.end() ? longestFeedRow + 1
                                                      : static_cast<std::size_t>(found - cells.begin()));
            }
            chosen[i] = places[i] < cells.size() ? cells[places[i]] : "";
            if (i < required && chosen[i].empty()) {
                throw FeedError{place, fmt::format("{} has no {}", isHeader ? "the header" : "the row", name)};
            }
        }
        if (!isHeader) {
            take({chosen, place});
        }
    });
    const auto next = open(table, file);
    std::uint64_t done = 0;
    for (std::string_view piece = next(); !piece.empty(); piece = next()) {
        if (done += piece.size(); done > *size) {
            throw FeedError{file, "the table is longer than the archive says"};
        }
        splitter.add(piece);
        if (table == "stop_times.txt") { // It is most of a feed.
            m_progress(static_cast<double>(done) / static_cast<double>(*size));
        }
    }
    splitter.finish();
}

std::optional<std::uint64_t> FeedFiles::sizeOf(const std::string& table) const
{
    if (m_archive) {
        zip_stat_t entry{};
        return zip_stat(m_archive.get(), table.c_str(), anywhereInArchive, &entry) == 0 ? std::optional(entry.size)
                                                                                        : std::nullopt;
    }
    std::error_code error;
    const std::uint64_t size = file_size(m_path / table, error);
    return error ? std::nullopt : std::optional(size);
}

std::function<std::string_view()> FeedFiles::open(const std::string& table, const Place& place) const
{
    std::error_code ignored;
    if (sizeOf(table) > largestFeedTable) {
        throw FeedError{place, fmt::format("the table is larger than {} GiB", largestFeedTable >> 30U)};
    }
    if (m_archive &&
        sizeOf(table) > std::max<std::uint64_t>(mostFeedUnpacking * file_size(m_path, ignored), 1U << 26U)) {
        throw FeedError{place,
                        fmt::format("the table unpacks to more than {} times the archive's size", mostFeedUnpacking)};
    }
    std::string buffer(1U << 18U, '\0');
    if (!m_archive) {
        return [=, stream = std::make_shared<std::ifstream>(m_path / table, std::ios::binary)]() mutable {
            if (!stream->is_open() || stream->read(buffer.data(), std::ssize(buffer)).bad()) {
                throw FeedError{place, "cannot read the file"};
            }
            return std::string_view(buffer.data(), static_cast<std::size_t>(stream->gcount()));
        };
    }
    zip_file_t* const opened = zip_fopen(m_archive.get(), table.c_str(), anywhereInArchive);
    if (opened == nullptr) {
        throw FeedError{place, "the table is damaged, or protected by a password"};
    }
    return [=, file = std::shared_ptr<zip_file_t>(opened, zip_fclose)]() mutable {
        const zip_int64_t count = zip_fread(file.get(), buffer.data(), buffer.size());
        if (count < 0) {
            throw FeedError{place, "the table is damaged; fetch the archive again"};
        }
        return std::string_view(buffer.data(), static_cast<std::size_t>(count));
    };
}

} // namespace raillab
