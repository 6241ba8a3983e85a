//! Names that look like something else: comments, lists, tuples, or each other.

use super::*;

const STAMP: &str = "#draw.py\n# GMT Thu Mar  4 09:00:00 2027\n# \n";

#[test]
fn under_a_header_an_id_may_start_like_a_comment() {
    assert_eq!(jobs("id,duration\n#1 weld,\n%done paint,\n# a comment\nc,1\n", ""), "#1 weld %done paint c=1");
    assert_eq!(jobs("id duration\n#1 3\n# a comment\n", ""), "#1=3");
    assert_eq!(jobs("id\n#1 weld\n# a comment\n", ""), "#1 weld");
    for table in ["id,duration\n# 1 weld,\nc,1\n", "id,duration\n#fix login\nc,1\n", "id duration\n#b 3\nc 1\n"] {
        assert_told(&JOBS, table, "", "ambiguous_input", "line 2 was read as a comment");
    }
    assert_told(&JOBS, "#1,3\n2,4\n", "columns=1:id,2:weight", "ambiguous_input", "line 1 was read as a comment");
    assert_eq!(remarks(&JOBS, "# id,duration\n# in minutes\nc,1\n", ""), "");
}

#[test]
fn a_surname_and_a_given_name_are_questioned() {
    let table = "id,resources\nALG,\"Lee, Ann\"\nBIO,\"Lee, Bo\"\n";
    assert_told(&JOBS, table, "", "ambiguous_input", "\"Lee, Ann\" was split at its comma");
    assert_eq!(jobs(table, "list_separator=;"), "ALG#0 BIO#1");
    assert_eq!(remarks(&JOBS, "id,resources\na,\"Kiln, Cart\"\nb,Cart\nc,\"saw, drill\"\n", ""), "");
}

#[test]
fn families_and_machines_that_look_alike_are_questioned() {
    assert_told(&OVENS, "id,family\na,Glaze\nb,glaze\n", "", "similar_names", "families \"glaze\" and \"Glaze\"");
    assert_told(&OVENS, "id,family\na,caf\u{e9}\nb,cafe\u{301}\n", "", "similar_names", "families");
    assert_told(&OVENS, "id\na\n", "machines=Saw,saw", "similar_names", "machines \"saw\" and \"Saw\"");
    assert_eq!(remarks(&OVENS, "id,family\nGlaze,glaze\n", "machines=GLAZE"), "");
}

#[test]
fn quotes_within_quotes_are_part_of_a_name() {
    assert_eq!(jobs("id,duration\n\"\"\"a\"\"\",1\n \"b\",2\n", ""), "\"a\"=1 b=2");
}

#[test]
fn tuples_are_whole_ids() {
    let expected = "(0, 0) (0, 1) (1, 0) (0, 0)-(0, 1) (0, 0)-(1, 0)";
    for between in [" ", ",", "\t"] {
        let list = ["(0, 0)", "(0, 1)", "(1, 0)\n(0, 1)\n(1, 0)\n"].join(between);
        assert_eq!([jobs(&list, "format=adjacency-list"), jobs(format!("{STAMP}{list}"), "")], [expected; 2]);
    }
    assert_eq!(jobs("(1,) (2,)\n(2,)\n", "format=adjacency-list"), "(1,) (2,) (1,)-(2,)");
    assert_eq!(jobs("(0, 0) (0, 1)\n(0, 0) (1, 0)\n", ""), expected);
}

#[test]
fn names_with_spaces_in_an_adjacency_list_by_networkx_are_refused() {
    let list = format!("{STAMP}New York Boston\nBoston\n");
    assert_told(&JOBS, &list, "", "ambiguous_format", "\"York\" has no line of its own");
    assert_told(&JOBS, &list, "format=adjacency-list", "ambiguous_input", "names may hold spaces");
    assert_eq!(jobs(list.replace(" Boston", "\tBoston"), ""), "New York Boston New York-Boston");
}

#[test]
fn a_multiline_adjacency_list_counts_its_neighbours() {
    let list = "alone 0\nNew York 2\n(0, 1) {'weight': 5}\n7 {}\n(0, 1) 0\n7 0\n";
    for (body, query) in [(list.into(), ""), (format!("{STAMP}{list}"), ""), (list.into(), "format=adjacency-list")] {
        assert_eq!(outline(&TRAFFIC, &body, query), "alone New York (0, 1) 7 New York-(0, 1)=5 New York-7");
    }
    assert_eq!(jobs(format!("{STAMP}a 0\nb 0\n"), ""), "a b");
    assert_told(&JOBS, "a 2\nb {}\n", "", "malformed", "send all of it");
    assert_eq!(refusal(&JOBS, "a 2\nb {}\nb 0\n"), (Code::Malformed, 3));
}

#[test]
fn stored_zeros_and_comments_on_direction_are_noticed() {
    let matrix = "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 1e-9\n3 1 0.0\n";
    assert_told(&JOBS, matrix, "", "ambiguous_input", "(3, 1) is a stored zero");
    let is_directed =
        |comment| read(&CYCLES, format!("{comment}\n0 1\n1 2\n"), "").unwrap().content.sign_of_direction.is_some();
    assert_eq!(
        ["# Directed graph: a.txt", "% asym unweighted", "# Undirected graph"].map(is_directed),
        [true, true, false]
    );
}
