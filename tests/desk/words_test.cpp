#include "raillab/desk/widgets/words.h"
#include "support/files.h"

#include <QRegularExpression>
#include <gmock/gmock.h>

#include <set>

namespace raillab {
namespace {

std::set<std::string> matchesIn(const std::string& source, const QString& pattern)
{
    std::set<std::string> found;
    for (const QRegularExpressionMatch& match : QRegularExpression(pattern).globalMatch(text(source))) {
        found.insert(match.captured(1).remove(QRegularExpression(R"("\s*"|")")).toStdString());
    }
    return found;
}

TEST(Words, EachHasAGermanTranslationWithTheSamePlaceholders)
{
    std::set<std::string> patterns;
    for (const auto& [file, source] : readFolder(inProject("src"))) {
        patterns.merge(matchesIn(source, R"(\b(?:say|phrase)\(\s*("[^"]*"(?:\s*"[^"]*")*))"));
    }
    for (const auto& [file, source] : readFolder(inProject("resources/scenarios"))) {
        patterns.merge(matchesIn(source, R"(\ndescription = ("[^"]*"))"));
    }
    ASSERT_GT(patterns.size(), 100);
    EXPECT_EQ(matchesIn(readFile(inProject("resources/translations/de.po")), R"(msgid ("[^"\n]+")\nmsgstr "[^"\n])"),
              patterns);
    const Translation german(Language::German);
    EXPECT_EQ(say("Track %1", 4), "Gleis 4");
    for (const std::string& pattern : patterns) {
        EXPECT_EQ(matchesIn(translated({pattern.c_str()}).toStdString(), R"((%\d))"), matchesIn(pattern, R"((%\d))"))
            << pattern;
    }
}

TEST(Words, AUsersTextIsNeverAPlaceholder)
{
    EXPECT_EQ(say("%1, not %2", "%2", "100 %"), "%2, not 100 %");
}

TEST(Words, ATypedTimeIsAClockOrMinutes)
{
    const LabTime near = at("23:50");
    EXPECT_EQ(parseTime(" 0:10 ", near), at("24:10"));
    EXPECT_EQ(parseTime("+1,5", near), at("23:51:30"));
    EXPECT_EQ(parseTime("−2", near), at("23:48"));
    for (const char* wrong : {"", "5", "+", "+1e99", "soon"}) {
        EXPECT_EQ(parseTime(wrong, near), std::nullopt) << wrong;
    }
}

} // namespace

} // namespace raillab
