//! One table in every encoding, separator and spelling of numbers, and bodies that are no table at all.

use proptest::prelude::*;

use super::*;
use crate::format::{Field, Kind};
use crate::problems::testing;

const MATRIX: Field = Field { name: "matrix", kind: Kind::Matrix, about: "" };

fn matrix(body: &str, query: &str) -> String {
    let content = read(&TRAFFIC, body, query).unwrap().content;
    let rows = content.settings.matrix(&MATRIX).unwrap().iter().map(|row| row.iter().join(" "));
    rows.chain(content.matrix_labels.iter().map(|labels| labels.iter().join(""))).join("/")
}

const TABLE: &str = "id,duration,conflicts\nglaçage,3.5,four à gaz\nfour à gaz,1200,7\n7,1,\n";
const READ: &str = "glaçage=3.5 four à gaz=1200 7=1 glaçage-four à gaz four à gaz-7";

#[test]
fn a_table_reads_the_same_however_it_is_spelled() {
    for text in [
        TABLE.into(),
        format!("\u{feff}{}", TABLE.replace('\n', "\r\n")),
        TABLE.replace('\n', "\r"),
        format!("```csv\n{TABLE}```\n"),
        TABLE.replace(',', "\t"),
        TABLE.replace(',', " ; ").replace('.', ",").replace("1200", "1.200"),
        format!("sep=;\n{}", TABLE.replace(',', ";")),
        TABLE.replace("3.5", "\"3,5\"").replace("1200", "1\u{a0}200"),
        TABLE.replace("1200", "\"1,200\""),
        format!("Duration, week 12\n\n{TABLE},,\n# checked on Monday\n\u{1a}"),
        TABLE.replace("id,duration,conflicts", " Job , Duration (h) , \"CONFLICTS\",,"),
    ] {
        assert_eq!(jobs(&text, ""), READ, "{text}");
    }
}

#[test]
fn any_encoding_is_read_in_tables_and_json() {
    let json = r#"{"vertices": [{"id": "glaçage", "weight": 3.5}]}"#;
    for (text, expected) in [(TABLE, READ), (json, "glaçage=3.5")] {
        for marked in [text.into(), format!("\u{feff}{text}")] {
            assert_eq!(jobs(marked.encode_utf16().flat_map(u16::to_le_bytes).collect_vec(), ""), expected);
            assert_eq!(jobs(marked.encode_utf16().flat_map(u16::to_be_bytes).collect_vec(), ""), expected);
            assert_eq!(jobs(marked.chars().flat_map(|c| (c as u32).to_le_bytes()).collect_vec(), ""), expected);
        }
        let legacy = encoding_rs::WINDOWS_1252.encode(text).0;
        assert_eq!(jobs(&legacy, ""), expected);
        assert_eq!(read(&JOBS, &legacy, "").unwrap().content.warnings.list[0].code, "assumed_encoding");
    }
    assert_eq!(jobs(b"id\n\xB3\xF3d\x9F\n", "encoding=windows-1250"), "łódź");
}

#[test]
fn graph_files_are_recognised() {
    for text in [
        "# comment\n1\t2\n2\t3\n",
        "% comment\n1 2 0,5\n2 3 1,5\n",
        "1, 2\n2, 3",
        "Links\nTarget;Source\n2;1\n3;2\n",
        "c comment\nP COL 3 4\n\ne 1 2 7\ne 2 3 1\n",
        "%%MatrixMarket matrix coordinate real symmetric\n% comment\n3 3 2\n1 2 -1e300\n2 3 4\n",
    ] {
        assert_eq!(jobs(text, ""), "1 2 3 1-2 2-3", "{text}");
    }
    assert_eq!(jobs("p band 2 1\nv 2 2,5\ne 1 2\n", ""), "1 2=2.5 1-2");
    assert_eq!(jobs("a,3\n", "format=edge-list"), "a 3 a-3");
}

#[test]
fn a_matrix_may_have_labels_and_a_title() {
    for (text, query, expected) in [
        ("5,0,2,0\n0,4,1,6\n", "", "5 0 2 0/0 4 1 6//"),
        (",5,2,\n3,4,1,6\n", "", "0 5 2 0/3 4 1 6//"),
        ("Traffic, week 12\nfrom,W,X,Y,Z\nA,5,,2,\nB,,4,1,6\n", "", "5 0 2 0/0 4 1 6/AB/WXYZ"),
        ("  X Y Z\nA 5 0 2\nB 0 4 1\n", "", "5 0 2/0 4 1/AB/XYZ"),
        ("W;X;Y;Z\n5;0;2,5;0\n", "", "5 0 2.5 0//WXYZ"),
        (",0,1,2\n0,5,0,2\n1,0,4,1\n", "", "5 0 2/0 4 1/01/012"),
        ("A,5,0,2\nB,0,4,1\n", "", "5 0 2/0 4 1/AB/"),
        ("from,X,Y\nA,1,2\n", "", "1 2/A/XY"),
        ("1 2 3\n4 5 6\n", "format=matrix", "1 2 3/4 5 6//"),
    ] {
        assert_eq!(matrix(text, query), expected, "{text}");
    }
}

#[test]
fn doubt_is_an_error_that_names_the_line() {
    use Code::*;
    for (text, expected) in [
        ("id;weight\na;2\n\nb;1.250\n", (AmbiguousFormat, 4)),
        ("id,weight\na,\"1,250\"\n", (AmbiguousFormat, 2)),
        ("id,weight\na,3,5\n", (Malformed, 2)),
        ("Plan\nid,weight\n\n\"a,3\nb,4\n", (Malformed, 4)),
        ("id,weight\na,3\nb,4\nTotal,7\n", (AmbiguousFormat, 4)),
        ("id,duraton\na,3\n", (UnknownField, 1)),
        ("id,weight,size\na,3,4\n", (InvalidValue, 1)),
        ("id,weight\na,3\n\na,4\n", (RepeatedId, 4)),
        ("id,conflicts\na,\nb,a c\n", (UnknownId, 3)),
        ("id,lower\na,3\n", (InvalidValue, 2)),
        ("id,weight\na,3 MB\n", (InvalidValue, 2)),
        ("a,3\nb,4\n", (AmbiguousFormat, 1)),
        ("left,right\n1,2\n", (AmbiguousFormat, 1)),
        ("p edge 3 2\ne 1 2 e 2 3\n", (Malformed, 2)),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n", (Malformed, 0)),
    ] {
        assert_eq!(refusal(&JOBS, text), expected, "{text}");
    }
    assert_eq!(refusal(&JOBS, b"id\n\xC3\xA9\n\xE9\n"), (Malformed, 3));
    assert_eq!(refusal(&TRAFFIC, "1 2 3\n4 5 6\n"), (AmbiguousFormat, 2));
    assert_eq!(refusal(&TRAFFIC, "1 2 3 4\n4 5 6\n"), (InvalidValue, 2));
    assert_eq!(refusal(&TRAFFIC, "1 2 3 4\n4 5 -6 1\n"), (InvalidValue, 2));
    assert_eq!(refusal(&TRAFFIC, "from,X,Y,Z\nA,1,2,3\nTotal,1,2,3\n"), (AmbiguousFormat, 3));
    assert_eq!(refusal(&TRAFFIC, "from,X,Y,Sum\nA,1,2,3\n"), (AmbiguousFormat, 1));
    assert_eq!(refusal(&TRAFFIC, "from,X,Y,Z\n-,ms,ms,ms\nA,1,2,3\n"), (AmbiguousFormat, 2));
    assert_eq!(refusal(&TRAFFIC, "source,weight\nA,1\n"), (AmbiguousFormat, 2));
    assert_eq!(
        read(&JOBS, "id,resources\na,kiln\nb,Kiln.\n", "").unwrap().content.warnings.list[0].code,
        "similar_names"
    );
    assert_eq!(jobs("id;weight\nb;1.250\n", "decimal=comma"), "b=1250");
}

/// Pieces of every format, for bodies that get past the first line of a reader.
#[rustfmt::skip]
const PIECES: &[&str] = &[
    "\n", "\n", "\r", ",", ",", ";", "\t", " ", " ", "\"", "#", "-", ".", "0", "1", "2", "1,250", "1e9", "a", "é", "\u{feff}",
    "id", "weight", "conflicts", "lower", "upper", "source", "target", "p edge 3 ", "e ", "n ", "99999999999999999999",
    "%%MatrixMarket matrix coordinate real general\n", "{", "}", "[", "]", ":", "{\"vertices\":[", "\"edges\":", "\"matrix\":",
    "start", "end", "span", "resources", "9:00", "3/4/2027", "PM", "x", "'", "(", ")", "%", "p tw 3 2\n", "<graphml>", "<graph>",
];

proptest! {
    #![proptest_config(testing::cases(10_000))]

    #[test]
    fn no_body_makes_a_reader_panic_or_hold_more_than_it_was_sent(
        pieces in prop::collection::vec(prop::sample::select(PIECES), 0..30),
        noise in prop::option::weighted(0.1, prop::collection::vec(any::<u8>(), 0..8)),
        query in prop::sample::select(&["", "", "format=matrix", "format=csv", "format=edge-list", "format=dimacs", "format=metis", "format=cliques", "format=adjacency-list", "header=names", "header=count", "header=none", "columns=1:id,2:resources"][..]),
    ) {
        let body = [noise.unwrap_or_default(), pieces.concat().into_bytes()].concat();
        for document in [&JOBS, &BUFFERS, &TRAFFIC].into_iter().filter_map(|schema| read(schema, &body, query).ok()) {
            let entries: usize = document.content.settings.matrix(&MATRIX).iter().flat_map(|rows| rows.iter().map(Vec::len)).sum();
            prop_assert!(document.content.edges.len() + entries <= body.len());
        }
    }
}
