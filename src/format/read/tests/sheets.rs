//! What people do in a sheet besides filling in a table: formulas, filters, totals, merged cells and notes.

use super::workbooks::{KINDS, ods, rows, xls_hiding, xlsx_with};
use super::*;

fn book(lines: &[&str], merged: &[&str]) -> Vec<u8> {
    let merged = merged.iter().map(|range| format!("<mergeCell ref='{range}'/>")).join("");
    xlsx_with(&[("Jobs", format!("{}<mergeCells>{merged}</mergeCells>", rows(lines)))], "", "", &[])
}

#[test]
fn a_formula_without_a_result_is_refused_where_it_is_read() {
    let by_xlsxwriter = |lines| xlsx_with(&[("Jobs", rows(lines))], "", "<calcPr fullCalcOnLoad='1'/>", &[]);
    let zeros = ["id,duration", "a,=1+1=0", "b,=2+2=0"];
    assert_told(&JOBS, by_xlsxwriter(&zeros), "", "invalid_value", "formula in the cell B2 was never calculated");
    assert_eq!(jobs(book(&zeros, &[]), ""), "a=0 b=0");
    assert_eq!(jobs(by_xlsxwriter(&["id,duration", "a,=1-1=0", "b,=2+2=4"]), ""), "a=0 b=4");
    assert_eq!(refusal(&JOBS, book(&["id,duration", "a,0s1", "b,=2+2="], &[])), (Code::InvalidValue, 3));
    assert_eq!(jobs(book(&["Week 12,=NOW()=", "id,duration,cost", "a,0s1,=2+2="], &[]), ""), "a=1");

    let text =
        |text| format!("<table:table-cell office:value-type='string'><text:p>{text}</text:p></table:table-cell>");
    let lines = [[text("id"), text("duration")], [text("a"), "<table:table-cell table:formula='of:=1+1'/>".into()]];
    let sheet = lines.map(|cells| format!("<table:table-row>{}</table:table-row>", cells.concat())).concat();
    assert_told(&JOBS, ods(&sheet), "", "invalid_value", "cell B2 was never calculated");
}

#[test]
fn an_error_is_no_value() {
    let errors = book(&["id,resources", "a,=X=#REF!", "b,=X=#REF!"], &[]);
    assert_told(&JOBS, &errors, "", "invalid_value", "cell B2 holds the error #REF!");
    assert_eq!(jobs(&errors, "columns=resources:ignore"), "a b");
    assert_told(&JOBS, book(&["a,b", "=X=#N/A,b"], &[]), "", "invalid_value", "cell A2 holds the error #N/A");
    assert_told(&JOBS, "id,resources\na,#REF!\n", "", "placeholder", "#REF!");
}

#[test]
fn hidden_rows_are_read_with_a_warning_or_skipped() {
    let sheet =
        rows(&["id", "a", "b"]).replace("<row><c t='inlineStr'><is><t>a", "<row hidden='1'><c t='inlineStr'><is><t>a");
    let row = |more, text| {
        let cell = format!("<table:table-cell office:value-type='string'><text:p>{text}</text:p></table:table-cell>");
        format!("<table:table-row {more}>{cell}</table:table-row>")
    };
    for book in [
        xlsx_with(&[("Jobs", sheet)], "", "", &[]),
        ods(&[row("", "id"), row("table:visibility='filter'", "a"), row("", "b")].concat()),
        xls_hiding(&["id", "a", "b"], (0..3).map(|row| [row, 0, row]), &[1, 7]),
    ] {
        assert_told(&JOBS, &book, "", "ambiguous_input", "1 hidden row(s) were read too, the first on line 2");
        assert_eq!(["", "hidden_rows=read", "hidden_rows=skip"].map(|query| jobs(&book, query)), ["a b", "a b", "b"]);
        assert_eq!(remarks(&JOBS, &book, "hidden_rows=read"), "");
    }
}

#[test]
fn totals_are_no_jobs() {
    let link =
        format!("<Relationships><Relationship Id='t' Type='{KINDS}/table' Target='../tables/1.xml'/></Relationships>");
    let table =
        [("xl/worksheets/_rels/0.xml.rels", &*link), ("xl/tables/1.xml", "<table ref='A1:B3' totalsRowCount='1'/>")];
    let declared = xlsx_with(&[("Jobs", rows(&["id,duration", "a,0s1", "All,0s1"]))], "", "", &table);
    assert_eq!((jobs(&declared, ""), remarks(&JOBS, &declared, "")), ("a=1".into(), "".into()));

    let typed = book(&["id,duration", "a,0s1", "Kiln,=SUBTOTAL(9;B2:B2)=1", "b,0s2", "All,=SUM($B$2:B4)=4"], &[]);
    assert_eq!(jobs(&typed, ""), "a=1 b=2");
    assert_told(&JOBS, &typed, "", "rows_left_out", "2 row(s) add up");
    assert_eq!(jobs(book(&["id,duration", "a,0s1", "b,=SUM(B2:B2)=1", "c,=SUM(C2:D2)=3"], &[]), ""), "a=1 b=1 c=3");
    assert_eq!(jobs(book(&["id,duration", "a,0s1", ",=SUM(B2:B2)="], &[]), ""), "a=1");
    assert_told(&JOBS, "id;duration\na;1\nSumme;1\n", "", "ambiguous_format", "adds up");
}

#[test]
fn a_header_may_take_two_rows() {
    let lines =
        ["Job,Duration,Time,,Resources,", ",h,Start,End,Kiln,Crew", "a,0s1,9:00,10:00,k,c", "b,0s2,9:30,11:00,,c"];
    let stacked = book(&lines, &["A1:A2", "C1:D1", "E1:F1"]);
    assert_eq!(jobs(&stacked, ""), "a=60@0..60#0#1 b=120@30..120#1");
    let tall = book(&["Job,Duration", ",", "a,0s1"], &["A1:A2", "B1:B2"]);
    assert_eq!((jobs(&tall, ""), remarks(&JOBS, &tall, "")), ("a=1".into(), "".into()));
}

#[test]
fn a_merged_cell_holds_for_all_that_it_covers() {
    assert_eq!(jobs(book(&["id,resources", "a,kiln", "b,stale"], &["B2:B3"]), ""), "a#0 b#0");
    assert_eq!(jobs(book(&["id,resources,", "a,kiln,cart", "b,cart"], &["B1:C1"]), ""), "a#0#1 b#1");
    assert_eq!(jobs(book(&["id,,duration", "a,,0s1", "b,,0s2"], &["A1:B1", "A2:B2", "A3:B3"]), ""), "a=1 b=2");
    assert_eq!(jobs(book(&[",a,b,c", "a,0s0,0s1", "b,0s1,0s0,0s0", "c,0s1,0s0,0s0"], &["C2:D2"]), ""), "a b c a-b a-c");

    let banners = book(&["Week 12", "id,duration", "Early shift", "a,0s1", "b,0s2"], &["A1:B1", "A3:B3"]);
    assert_eq!(jobs(&banners, ""), "a=1 b=2");
    assert_told(&JOBS, &banners, "", "rows_left_out", "1 row(s) have only a cell that is merged");
}

#[test]
fn notes_below_a_gap_are_left_out() {
    let lines = ["id,duration", "a,1", "b,2", "", "Notes", "Check the kiln first", "", "Updated:,today"];
    for body in [book(&lines, &[]), lines.join("\n").into_bytes()] {
        assert_eq!(jobs(&body, ""), "a=1 b=2");
        assert_told(&JOBS, &body, "", "rows_left_out", "\"Notes\" on line 5");
    }
    let side_table = book(&["id,duration", "a,1", "b,2", "", "Shift length,480"], &[]);
    assert_told(&JOBS, side_table, "", "ambiguous_input", "line 5 on stand below a gap");
    assert_eq!(jobs("id,duration\na,1\n\nNotes\nchecked\n", ""), "a=1");
    assert_eq!(jobs("id,duration\na,1\n\nb,\n", ""), "a=1 b");
    assert_eq!(jobs("id,duration\nfire it,\n\nglaze it,\n", ""), "fire it glaze it");
}

#[test]
fn a_number_or_a_date_that_is_a_name_keeps_its_spelling() {
    let rooms = book(&["id,duration,resources", "a,0s1.125,0s1.101", "b,1.5,1.101; 2.204"], &[]);
    assert_eq!((jobs(&rooms, ""), remarks(&JOBS, &rooms, "")), ("a=1.125#0 b=1.5#0#1".into(), "".into()));
    assert_eq!(jobs(&rooms, "decimal=comma"), "a=1.125#0 b=1.5#0#1");
    for [value, list] in
        [["0s1.1", "1.10; 2.20"], ["0s7", "007 008"], ["3s46450", "4.3.2027; 5.3.2027"], ["2s0.375", "9:00; 10:00"]]
    {
        let names = book(&["id,resources", &format!("a,{value}"), &format!("b,{list}")], &[]);
        assert_eq!(jobs(&names, ""), "a#0 b#0#1");
        assert_told(&JOBS, &names, "", "ambiguous_input", "format the column as text");
    }
    assert_eq!(jobs(book(&["id,conflicts", "007,", "b,0s7"], &[]), ""), "007 b b-007");
    assert_eq!(jobs(book(&["id,conflicts", "1.10,", "0s1.1,", "b,0s1.1"], &[]), ""), "1.10 1.1 b b-1.1");
    assert_eq!(jobs(book(&["id,resources", "0s7,007; 008", "3s46450,"], &[]), ""), "7#0#1 2027-03-04");
}
