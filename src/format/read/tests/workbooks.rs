//! Workbooks of the three kinds, put together from the least that each needs.

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::*;

pub(super) const KINDS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

fn zip(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        archive.start_file(*name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Each sheet is a name and what stands in its `worksheet`. Style 1 is `[h]:mm`, 2 is `h:mm` and 3 a date.
fn xlsx(sheets: &[(&str, String)], shared: &str) -> Vec<u8> {
    xlsx_with(sheets, shared, "", &[])
}

/// The same with more in its `workbook`, and more parts.
pub(super) fn xlsx_with(sheets: &[(&str, String)], shared: &str, settings: &str, more: &[(&str, &str)]) -> Vec<u8> {
    let numbered = || sheets.iter().enumerate();
    let list = numbered().map(|(at, (name, _))| format!("<sheet name='{name}' sheetId='{at}' r:id='r{at}'/>")).join("");
    let links = numbered()
        .map(|(at, _)| format!("<Relationship Id='r{at}' Type='{KINDS}/worksheet' Target='worksheets/{at}.xml'/>"))
        .join("");
    let styles = "<styleSheet><cellXfs><xf numFmtId='0'/><xf numFmtId='46'/><xf numFmtId='20'/><xf numFmtId='22'/></cellXfs></styleSheet>";
    let mut parts = vec![
        ("[Content_Types].xml".to_owned(), "<Types/>".to_owned()),
        (
            "_rels/.rels".into(),
            format!(
                "<Relationships><Relationship Id='r' Type='{KINDS}/officeDocument' Target='xl/workbook.xml'/></Relationships>"
            ),
        ),
        ("xl/workbook.xml".into(), format!("<workbook xmlns:r='{KINDS}'><sheets>{list}</sheets>{settings}</workbook>")),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")),
        ("xl/styles.xml".into(), styles.into()),
        ("xl/sharedStrings.xml".into(), format!("<sst><si><t>{shared}</t></si></sst>")),
    ];
    parts.extend(
        numbered()
            .map(|(at, (_, sheet))| (format!("xl/worksheets/{at}.xml"), format!("<worksheet>{sheet}</worksheet>"))),
    );
    zip(&more.iter().copied().chain(parts.iter().map(|(name, content)| (&**name, &**content))).collect_vec())
}

/// Cells are parted by `,`. One like `1s0.5` is the number 0.5 in style 1, `$` is the shared string, and
/// `=F=7` is the formula `F` with the result 7.
pub(super) fn rows(rows: &[&str]) -> String {
    let cell = |cell: &str| match cell.split_once('s').filter(|(style, _)| style.parse::<u8>().is_ok()) {
        _ if cell == "$" => "<c t='s'><v>0</v></c>".into(),
        _ if let Some((formula, result)) = cell.strip_prefix('=').and_then(|rest| rest.split_once('=')) => {
            let kind = if result.starts_with('#') { " t='e'" } else { "" };
            format!("<c{kind}><f>{}</f><v>{result}</v></c>", formula.replace(';', ","))
        }
        Some((style, number)) => format!("<c s='{style}'><v>{number}</v></c>"),
        None => format!("<c t='inlineStr'><is><t>{cell}</t></is></c>"),
    };
    format!(
        "<sheetData>{}</sheetData>",
        rows.iter().map(|row| format!("<row>{}</row>", row.split(',').map(cell).join(""))).join("")
    )
}

#[test]
fn cells_keep_their_meaning() {
    let table = rows(&[
        "Kiln plan",
        ",Job,Duration,Resources,Start,End",
        ",a \"b\",1s1.0625,top shelf\ncart,3s46450.375,3s46450.5",
        ",0s7,2s0.03125,,3s46451,3s46451.25",
        ",c,0s1.125,cart",
    ]);
    let merged = format!("{table}<mergeCells><mergeCell ref='D3:D4'/></mergeCells>");
    let book = xlsx(&[("Jobs", merged)], "");
    assert_eq!(jobs(&book, ""), "a \"b\"=1530@0..180#0#1 7=45@900..1260#0#1 c=1.125#1");
    let input = read(&JOBS, &book, "").unwrap().content.input;
    assert_eq!((input.sheet.as_deref(), input.origin.as_deref()), (Some("Jobs"), Some("2027-03-04T09:00:00")));
    assert_eq!(refusal(&JOBS, xlsx(&[("Jobs", rows(&["id,duration", "", "a,long"]))], "")), (Code::InvalidValue, 3));
}

#[test]
fn one_of_several_sheets_is_chosen_or_questioned() {
    let sheets = [("Blank", rows(&[])), ("Notes", rows(&["Week 12"])), ("Jobs", rows(&["id", "a"]))];
    let book = xlsx(&sheets, "");
    assert_eq!(["sheet=Jobs", "sheet=jobs", "sheet=3"].map(|query| jobs(&book, query)), ["a"; 3]);
    assert_told(
        &JOBS,
        &book,
        "",
        "ambiguous_format",
        "\"Notes\", \"Jobs\", and the first was read; choose with ?sheet=",
    );
    assert_told(&JOBS, &book, "sheet=Job", "invalid_value", "did you mean \"Jobs\"");
    assert_told(&JOBS, xlsx(&[sheets[2].clone(), sheets[1].clone()], ""), "", "ambiguous_input", "sheet=");
    assert_eq!(remarks(&JOBS, xlsx(&[sheets[0].clone(), sheets[2].clone()], ""), ""), "");
}

#[test]
fn a_workbook_that_expands_past_the_limits_is_refused() {
    let declared = format!("<dimension ref='A1:XFD1048576'/>{}", rows(&["id", "a"]));
    assert_eq!(jobs(xlsx(&[("Jobs", declared)], ""), ""), "a");
    let far = "<sheetData><row r='1048576'><c r='XFD1048576'><v>1</v></c></row></sheetData>";
    assert_told(&JOBS, xlsx(&[("Jobs", far.into())], ""), "", "too_large", "cells in a workbook");

    let repeated = xlsx(&[("Jobs", rows(&["$"; 2000]))], &"x".repeat(30_000));
    let mut booked = 0;
    let mut room = |more| {
        booked += more;
        if booked > 50 << 20 { Err(Error::new(Code::TooLarge, "no room")) } else { Ok(()) }
    };
    let request = Request { body: &repeated, ..Request::default() };
    assert_eq!(document(&JOBS, Peers::default(), request, &mut room).unwrap_err().detail, "no room");

    // The unpacked size of the last part stands 24 bytes into its entry in the archive's directory.
    let honest = xlsx(&[("Jobs", rows(&["id", "a"]))], "");
    let entry = honest.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    for (size, code) in [(1u32 << 30, Code::TooLarge), (5, Code::Malformed)] {
        let mut lying = honest.clone();
        lying[entry + 24..entry + 28].copy_from_slice(&size.to_le_bytes());
        assert_eq!(refusal(&JOBS, lying).0, code);
    }
    assert_told(&JOBS, zip(&[("jobs.csv", "id\na\n")]), "", "malformed", "archive");
    assert_told(&JOBS, &honest[..honest.len() / 2], "", "malformed", "cannot be read");
}

pub(super) fn ods(rows: &str) -> Vec<u8> {
    let content = format!(
        "<office:document-content><table:table table:name='Jobs'>{rows}</table:table></office:document-content>"
    );
    zip(&[
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<m/>"),
        ("content.xml", &content),
    ])
}

#[test]
fn opendocument_repeats_are_counted_before_they_are_laid_out() {
    let text =
        |text: &str| format!("<table:table-cell office:value-type='string'><text:p>{text}</text:p></table:table-cell>");
    let row = |times: u32, cells: &[&str]| {
        format!("<table:table-row table:number-rows-repeated='{times}'>{}</table:table-row>", cells.concat())
    };
    let gap = "<table:table-cell table:number-columns-repeated='16000'/>";
    let time = "<table:table-cell office:value-type='time' office:time-value='PT01H30M00S'/>";
    let header = row(1, &[&text("id"), &text("duration"), gap]);
    assert_eq!(
        jobs(ods(&[header.clone(), row(1, &[&text("a"), time, gap]), row(1_048_000, &[gap])].concat()), ""),
        "a=90"
    );
    for rows in [
        row(1_000_000, &[gap, time]),
        row(1_000_000, &[&text(&"x".repeat(1000))]),
        row(1, &[gap, "<table:table-cell/>"]).repeat(1000),
    ] {
        assert_eq!(refusal(&JOBS, ods(&format!("{header}{rows}"))).0, Code::TooLarge);
    }
}

/// One sheet of cells that all hold a shared string, each given as its row, its column and its string.
fn xls(strings: &[&str], cells: impl Iterator<Item = [u16; 3]>) -> Vec<u8> {
    xls_hiding(strings, cells, &[])
}

pub(super) fn xls_hiding(strings: &[&str], cells: impl Iterator<Item = [u16; 3]>, hidden_rows: &[u16]) -> Vec<u8> {
    let record = |kind: u16, data: &[u8]| [&kind.to_le_bytes(), &(data.len() as u16).to_le_bytes(), data].concat();
    let start = |kind: u8| record(0x0809, &[0, 6, kind, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
    let string = |text: &&str| [&(text.len() as u16).to_le_bytes()[..], &[0], text.as_bytes()].concat();
    let table = record(0x00FC, &[vec![0; 8], strings.iter().flat_map(string).collect()].concat());
    let globals = |sheet_at: u32| {
        let sheet = record(0x0085, &[&sheet_at.to_le_bytes()[..], &[0, 0, 4, 0], b"Jobs"].concat());
        [start(5), sheet, table.clone(), record(0x000A, &[])].concat()
    };
    let cell = |[row, column, string]: [u16; 3]| {
        record(0x00FD, [row, column, 0, string, 0].map(u16::to_le_bytes).as_flattened())
    };
    let hidden = |&row: &u16| record(0x0208, [row, 0, 0, 0, 0, 0, 0x20, 0].map(u16::to_le_bytes).as_flattened());
    let sheet = hidden_rows.iter().flat_map(hidden).chain(cells.flat_map(cell)).collect();
    let stream = [globals(globals(0).len() as u32), start(0x10), sheet, record(0x000A, &[])].concat();
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream("Workbook").unwrap().write_all(&stream).unwrap();
    file.into_inner().into_inner()
}

#[test]
fn a_binary_workbook_is_measured_before_it_is_opened() {
    let cells = [[0, 0, 0], [0, 1, 1], [1, 0, 2], [1, 1, 3]];
    assert_eq!(jobs(xls(&["id", "duration", "a", "3"], cells.into_iter()), ""), "a=3");
    assert_eq!(refusal(&JOBS, xls(&["id"], [[0, 0, 0], [65_000, 60_000, 0]].into_iter())).0, Code::TooLarge);
    assert_eq!(refusal(&JOBS, xls(&[&"x".repeat(60_000)], (0..5000).map(|row| [row, 0, 0]))).0, Code::TooLarge);
}
