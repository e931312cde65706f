#include "raillab/report/page.h"

#include "raillab/core/lab_time.h"
#include "raillab/core/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

constexpr std::string_view pageStyle = R"(
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: white; max-width: 920px; margin: 2em auto; padding: 0 1em }
h2 { margin-top: 2em; border-bottom: 2px solid #0072b2 }
h3 { margin: 1.8em 0 .4em }
nav a { margin-right: 1.2em; white-space: nowrap }
.table { overflow-x: auto; margin: .8em 0 }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: 14px }
caption { text-align: left; font-weight: bold; padding: .2em 0 }
th, td { padding: .2em .6em; text-align: right; border-bottom: 1px solid #ddd }
td { white-space: nowrap }
th { vertical-align: bottom; border-bottom-color: #888 }
.text { text-align: left; white-space: normal }
.total td { font-weight: bold; border-top: 1px solid #888 }
.warning { background: #fff3e0; border-left: 4px solid #d55e00; padding: .5em .8em }
pre { background: #f4f4f4; padding: .6em; white-space: pre-wrap; overflow-wrap: anywhere }
svg { max-width: 100%; height: auto }
summary { cursor: pointer; padding: .15em 0 }
@media print { nav { display: none } svg, table { break-inside: avoid } }
)";

std::size_t widthOf(std::string_view text)
{
    return static_cast<std::size_t>(
        std::ranges::count_if(text, [](char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80; }));
}

} // namespace

std::string TextGrid::plain() const
{
    std::vector<std::size_t> widths(rows.front().size());
    for (const auto& row : rows) {
        for (std::size_t i = 0; i < row.size(); ++i) {
            widths.at(i) = std::max(widths.at(i), widthOf(printable(row[i])));
        }
    }
    std::string text;
    for (const auto& row : rows) {
        std::string line;
        for (std::size_t i = 0; i < row.size(); ++i) {
            const std::string cell = printable(row[i]);
            const std::string room(widths[i] - widthOf(cell), ' ');
            line.append(i < textColumns ? cell : room).append(i < textColumns ? room : cell).append("  ");
        }
        text += line.erase(line.find_last_not_of(' ') + 1) + '\n';
    }
    return text;
}

void Page::add(std::string_view open, std::string_view text, std::string_view close)
{
    m_body.append(open).append(escaped(text)).append(close);
}

void Page::chapter(std::string_view title)
{
    m_contents += fmt::format("<a href=\"#c{}\">{}</a>\n", ++m_chapters, escaped(title));
    add(fmt::format("<h2 id=\"c{}\">", m_chapters), title, "</h2>\n");
}

void Page::heading(std::string_view title)
{
    add("<h3>", title, "</h3>\n");
}

void Page::paragraph(std::string_view text)
{
    add("<p>", replaced(text, "\n", " "), "</p>\n");
}

void Page::warning(std::string_view text)
{
    add("<p class=\"warning\">", text, "</p>\n");
}

void Page::code(std::string_view text)
{
    add("<pre>", text, "</pre>\n");
}

void Page::table(const TextGrid& grid, std::string_view caption)
{
    m_body += "<div class=\"table\"><table>";
    if (!caption.empty()) {
        add("<caption>", caption, "</caption>");
    }
    for (const auto& row : grid.rows) {
        const std::string_view tag = &row == &grid.rows.front() ? "th" : "td";
        m_body += grid.endsInTotal && &row == &grid.rows.back() ? "\n<tr class=\"total\">" : "\n<tr>";
        for (std::size_t i = 0; i < row.size(); ++i) {
            add(fmt::format("<{}{}>", tag, i < grid.textColumns ? " class=\"text\"" : ""), row[i],
                fmt::format("</{}>", tag));
        }
        m_body += "</tr>";
    }
    m_body += "\n</table></div>\n";
}

void Page::figure(const Figure& figure)
{
    m_body += figure.svg();
}

void Page::folded(std::string_view title, const std::function<void()>& fill)
{
    add("<details><summary>", title, "</summary>\n");
    fill();
    m_body += "</details>\n";
}

std::string Page::html() const
{
    return fmt::format(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
        "<meta name=\"viewport\" content=\"width=device-width\">\n<title>{0}</title>\n<style>{1}</style>\n"
        "</head>\n<body>\n<h1>{0}</h1>\n<nav>\n{2}</nav>\n{3}</body>\n</html>\n",
        escaped(m_title), pageStyle, m_contents, m_body);
}

std::string timeText(Seconds time)
{
    return formatDuration(toDuration(time));
}

std::string changeText(Seconds change)
{
    return (change >= seconds(0.5) ? "+" : "") + timeText(change);
}

std::string percentText(std::optional<double> share, int decimals)
{
    const double scale = std::pow(10, decimals);
    return share ? fmt::format("{:.{}f} %", std::round(*share * 100 * scale) / scale + 0.0, decimals) : "–";
}

} // namespace raillab
