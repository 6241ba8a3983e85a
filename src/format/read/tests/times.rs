//! Clock times, dates and durations.

use super::*;

#[test]
fn durations_count_in_the_requests_unit() {
    let table = "id,duration\na,1:30\nb,45 min\nc,PT2H\nd,5\n";
    assert_eq!(jobs(table, ""), "a=90 b=45 c=120 d=5");
    assert_eq!(jobs(table, "time_unit=hours"), "a=1.5 b=0.75 c=2 d=5");
    assert_eq!(jobs(r#"{"jobs": [{"id": "a", "duration": "1:30"}], "time_unit": "seconds"}"#, ""), "a=5400");
    assert_eq!(outline(&TRAFFIC, r#"{"edges": [["a", "b", "2 h"]]}"#, ""), "a b a-b=120");
    assert_told(&JOBS, "id,duration\na,20 s\n", "", "rounded", "time_unit=");
    assert_told(&JOBS, "id,duration\na,soon\n", "", "invalid_value", "90 min");
    assert_told(&JOBS, "id,demand\na,1:30\n", "", "invalid_value", "expected a number");
}

#[test]
fn a_unit_in_a_heading_counts_once_there_are_other_times() {
    assert_eq!(jobs("id,Duration (h)\na,1.5\n", ""), "a=1.5");
    assert_eq!(outline(&RELEASED_JOBS, "id,Duration (h),release\na,1.5,9:00\n", ""), "a=90/release:0");
    assert_eq!(outline(&RELEASED_JOBS, "id,Duration (h),Release (min)\na,1.5,20\n", ""), "a=90/release:20");
}

#[test]
fn moments_count_from_the_origin() {
    for (spans, query, expected) in [
        (["9:00,10:30", "1:30 PM,14:00"], "", "a@0..90 b@270..300"),
        (["9:00,10:30", "1:30 PM,14:00"], "origin=2027-03-04T08:00", "a@60..150 b@330..360"),
        (
            ["2027-03-04T08:00Z,2027-03-04T09:00Z", "2027-03-04 09:30+01:00,2027-03-05 01:00+01:00"],
            "",
            "a@0..60 b@30..960",
        ),
        (["2027-03-04 09:00,2027-03-04 10:00", "1,2"], "origin=2027-03-04T08:00 01:00", "a@60..120 b@1..2"),
        (["03/04/2027,04/04/2027", "13/04/2027,14/04/2027"], "time_unit=days", "a@0..1 b@10..11"),
        (["03/04/2027,03/05/2027", "03/14/2027,03/15/2027"], "time_unit=days", "a@0..1 b@10..11"),
    ] {
        let table = format!("id,start,end\na,{}\nb,{}\n", spans[0], spans[1]);
        assert_eq!((jobs(&table, query), remarks(&JOBS, &table, query)), (expected.into(), "".into()), "{table}");
    }
    assert_eq!(jobs("id,date,from,to\na,2027-03-04,9:00,10:00\nb,2027-03-05,9:00,10:00\n", ""), "a@0..60 b@1440..1500");
    assert_eq!(jobs(r#"{"jobs": [{"id": "a", "span": ["9:00", "9:30"]}]}"#, ""), "a@0..30");
}

#[test]
fn moments_that_could_be_two_are_questioned() {
    for (spans, code, words) in [
        ("03/04/2027,05/04/2027", "ambiguous_format", "\"03/04/2027\""),
        ("13/04/2027,04/14/2027", "ambiguous_format", "year first"),
        ("2027-03-04,2027-03-05\nb,9:00,10:00", "ambiguous_format", "origin="),
        ("2027-03-04T09:00Z,2027-03-04T10:00", "ambiguous_input", "offset"),
        ("9:00,10:00\nb,9,10", "ambiguous_input", "bare numbers"),
        ("22:00,6:00", "invalid_value", "[22:00:00, 06:00:00] ends before"),
    ] {
        assert_told(&JOBS, format!("id,start,end\na,{spans}\n"), "", code, words);
    }
    assert_told(&RELEASED_JOBS, "id,release\na,7:00\n", "origin=8:00", "invalid_value", "before the origin");
    assert_told(&JOBS, "{}", "origin=soon", "invalid_value", "date and time");
}
