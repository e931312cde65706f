#pragma once

#include "raillab/evaluation/figure.h"

namespace raillab {

/// The first row has the headings. The first `textColumns` hold words, and the others numbers.
struct TextGrid {
    std::vector<std::vector<std::string>> rows;
    std::size_t textColumns = 1;
    bool endsInTotal = false;

    /// For a terminal.
    [[nodiscard]] std::string plain() const;
};

/// A self-contained HTML file. All that it is given is text, never markup.
class Page {
public:
    explicit Page(std::string title) : m_title(std::move(title)) {}

    /// A chapter is listed at the top.
    void chapter(std::string_view title);
    void heading(std::string_view title);
    void paragraph(std::string_view text);
    void warning(std::string_view text);
    void code(std::string_view text);
    void table(const TextGrid& grid, std::string_view caption = {});
    void figure(const Figure& figure);
    /// What `fill` adds is hidden until the reader asks for it.
    void folded(std::string_view title, const std::function<void()>& fill);

    [[nodiscard]] std::string html() const;

private:
    void add(std::string_view open, std::string_view text, std::string_view close);

    std::string m_title;
    std::string m_contents;
    std::string m_body;
    int m_chapters = 0;
};

/// `H:MM:SS`
[[nodiscard]] std::string timeText(Seconds time);
/// The same with its sign.
[[nodiscard]] std::string changeText(Seconds change);
/// Of a share of 1, or a dash.
[[nodiscard]] std::string percentText(std::optional<double> share, int decimals = 0);

} // namespace raillab
