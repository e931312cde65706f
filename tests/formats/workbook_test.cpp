#include "raillab/formats/source.h"
#include "support/files.h"

#include <gmock/gmock.h>

namespace raillab {
namespace {

/// `parts` are names and texts in turn.
std::string zipOf(const Arguments& parts)
{
    const ScratchFolder folder;
    const char* script = "import sys, zipfile\n"
                         "with zipfile.ZipFile(sys.argv[1], 'w', zipfile.ZIP_DEFLATED) as z:\n"
                         "    for name, text in zip(sys.argv[2::2], sys.argv[3::2]): z.writestr(name, text)";
    EXPECT_EQ(execute(RAILLAB_PYTHON, Arguments{"-c", script, folder / "book"} + parts).status, 0);
    return readFile(folder / "book");
}

std::string tableIn(const std::string& workbook)
{
    Diagnostics diagnostics;
    const auto source = decodeSource("book", workbook, diagnostics);
    return source ? source->text : messages(diagnostics).back();
}

// 08:06 is 0.3375 of a day, and 24:18 is 1.0125 days.
const char* const expectedTable = "train,arrival,departure,track\n\nRB 1,,08:06:00,1\nRB 1,24:18:00,08:06:00,0.3\n";

TEST(Workbook, OfExcelIsReadFromItsFirstSheetWithATable)
{
    const std::string book = zipOf(
        {"xl/workbook.xml",
         R"(<workbook xmlns:r="r"><sheets><sheet name="Cover" r:id="a"/><sheet name="Plan" r:id="b"/></sheets></workbook>)",
         "xl/_rels/workbook.xml.rels",
         R"(<Relationships><Relationship Id="a" Target="a.xml"/><Relationship Id="b" Target="/xl/b.xml"/></Relationships>)",
         "xl/styles.xml",
         R"(<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[h]:mm"/></numFmts>
            <cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="164"/></cellXfs></styleSheet>)",
         "xl/sharedStrings.xml",
         "<sst><si><t>train</t></si><si><r><t>arr</t></r><r><t>ival</t></r></si><si><t>departure</t></si></sst>",
         "xl/a.xml",
         R"(<worksheet><sheetData><row><c t="inlineStr"><is><t>Summer</t></is></c></row></sheetData></worksheet>)",
         "xl/b.xml",
         R"(<worksheet><sheetData>
            <row r="1"><c t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="s"><v>2</v></c><c t="str"><v>track</v></c></row>
            <row r="3"><c r="A3" t="str"><v>RB 1</v></c><c r="C3" s="1"><v>45000.3375</v></c><c><v>1</v></c></row>
            <row r="4"><c r="B4" s="2"><v>1.0125</v></c><c><v>0.3375</v></c><c><v>0.30000000000000004</v></c></row>
            </sheetData><mergeCells><mergeCell ref="A3:A4"/></mergeCells></worksheet>)"});
    EXPECT_EQ(tableIn(book), expectedTable);
    EXPECT_THAT(tableIn(book.substr(0, book.size() / 2)), testing::HasSubstr("damaged or cut short"));
}

std::string odsWith(const std::string& rows)
{
    return zipOf({"content.xml", "<o:document-content><o:body><o:spreadsheet><t:table>" + rows +
                                     "</t:table></o:spreadsheet></o:body></o:document-content>"});
}

TEST(Workbook, OfLibreOfficeIsReadWithItsRepeatedAndMergedCells)
{
    EXPECT_EQ(tableIn(odsWith(R"(
        <t:table-row><t:table-cell><x:p>train</x:p></t:table-cell><t:table-cell><x:p>arrival</x:p></t:table-cell>
          <t:table-cell><x:p>departure</x:p></t:table-cell><t:table-cell><x:p>track</x:p></t:table-cell></t:table-row>
        <t:table-row><t:table-cell t:number-columns-repeated="16384"/></t:table-row>
        <t:table-row><t:table-cell t:number-rows-spanned="2"><x:p>RB<x:s/><x:span>1</x:span></x:p></t:table-cell>
          <t:table-cell/><t:table-cell o:time-value="PT08H06M00S"><x:p>8.06</x:p></t:table-cell>
          <t:table-cell o:value="1"><x:p>1,00</x:p></t:table-cell></t:table-row>
        <t:table-row><t:covered-table-cell/><t:table-cell o:time-value="PT24H18M00S"/>
          <t:table-cell o:date-value="2024-05-01T08:06:00"/><t:table-cell o:value="0.3"/></t:table-row>
        <t:table-row t:number-rows-repeated="1048570"><t:table-cell/></t:table-row>)")),
              expectedTable);
}

TEST(Workbook, ThatRepeatsACellWithoutEndIsRefused)
{
    EXPECT_THAT(tableIn(odsWith(R"(<t:table-row t:number-rows-repeated="4000000000">
                                   <t:table-cell t:number-columns-repeated="9999" o:value="1"/></t:table-row>)")),
                testing::HasSubstr("too large"));
}

} // namespace
} // namespace raillab
