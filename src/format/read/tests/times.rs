//! Clock times, dates and durations.

use super::*;

#[test]
fn durations_count_in_the_requests_unit() {
    let table = "id,duration\na,1:30\nb,45 min\nc,PT2H\nd,5\n";
    assert_eq!(jobs(table, ""), "a=90 b=45 c=120 d=5");
    assert_eq!(jobs(table, "time_unit=hours"), "a=1.5 b=0.75 c=2 d=5");
    assert_eq!(jobs(r#"{"jobs": [{"id": "a", "duration": "1:30"}], "time_unit": "seconds"}"#, ""), "a=5400");
    assert_eq!(outline(&TRAFFIC, r#"{"edges": [["a", "b", "2 h"]]}"#, ""), "a b a-b=120");
    assert_eq!(remarks(&JOBS, "id,duration\na,20 s\n", ""), "");
    assert_told(&JOBS, "id,duration\na,20 ns\n", "", "rounded", "microsecond");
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

#[test]
fn an_amount_of_a_unit_is_read_as_the_numbers_beside_it_are() {
    let table = "id,duration\na,\"1,440 min\"\n";
    assert_told(&JOBS, table, "", "ambiguous_format", "decimal=point");
    assert_eq!([jobs(table, "decimal=point"), jobs(table, "decimal=comma")], ["a=1440", "a=1.44"]);
    assert_eq!(jobs(format!("{table}b,1.5 h\n"), ""), "a=1440 b=90");
    assert_eq!(jobs("id;duration\na;1.440 min\nb;1,5 h\n", ""), "a=1440 b=90");
    assert_eq!(jobs(r#"{"jobs": [{"duration": "1,440 min"}]}"#, "decimal=point"), "0=1440");
}

#[test]
fn a_heading_may_say_that_minutes_come_first() {
    for heading in ["Duration (mm:ss)", "Duration [min:sec]", "duration (M:SS)"] {
        assert_eq!(jobs(format!("id,{heading}\na,2:30\nb,90:00\nc,0:01:30\nd,3\n"), ""), "a=2.5 b=90 c=1.5 d=3");
    }
    assert_eq!(jobs("id,Duration (hh:mm:ss)\na,2:30\n", ""), "a=150");
    assert_eq!(remarks(&JOBS, "id,Duration (h:min)\na,2:30\n", ""), "");
    assert_told(&JOBS, "id,Duration (min)\na,2:30\n", "", "ambiguous_input", "(mm:ss)");
    assert_told(&JOBS, "id,Duration (mm:ss)\na,2:30:00\n", "", "ambiguous_input", "minutes and seconds");
}

#[test]
fn one_am_or_pm_holds_for_both_ends_of_a_span() {
    let table = "id,span\na,9:00-10:00 AM\nb,1:00-2:30 PM\nc,11-1 pm\n";
    assert_eq!((jobs(table, ""), remarks(&JOBS, table, "")), ("a@0..60 b@240..330 c@120..240".into(), "".into()));
    for body in ["id,start,end\na,1:00,2:30 PM\n", r#"{"jobs": [{"id": "a", "span": ["1:00", "2:30 PM"]}]}"#] {
        assert_eq!(jobs(body, ""), "a@0..90");
        assert_told(&JOBS, body, "", "ambiguous_input", "1:00 PM to 2:30 PM");
    }
    assert_told(&RELEASED_JOBS, "id,release\na,9:00 AM\nb,1:00\n", "", "ambiguous_input", "\"1:00\" was read as AM");
}

#[test]
fn a_named_zone_counts_across_a_change_of_the_clocks() {
    let [from, to] = ["2027-03-27T12:00[Europe/Paris]", "2027-03-28T12:00[Europe/Paris]"];
    for cells in
        [format!("start,end\na,{from},{to}"), format!("span\na,{from}/{to}"), format!("span\na,[{from}..{to})")]
    {
        assert_eq!(jobs(format!("id,{cells}\n"), "time_unit=hours"), "a@0..23");
    }
    assert_told(&JOBS, "id,start,end\na,9:00,10:00\n", &format!("origin={from}"), "ambiguous_input", "its zone");
}

#[test]
fn a_day_of_the_week_settles_the_order_or_is_questioned() {
    let table = "id,start,end\na,Thu. 3/4/2027,3/5/2027\n";
    assert_eq!((jobs(table, "time_unit=days"), remarks(&JOBS, table, "")), ("a@0..1".into(), "".into()));
    assert_told(&JOBS, "id,start,end\na,Mon. 3/4/2027,3/5/2027\n", "", "ambiguous_format", "year first");
    assert_told(&JOBS, "id,start,end\na,Mon 4 Mar 2027,5 Mar 2027\n", "", "ambiguous_input", "day of the week");
}

#[test]
fn numbers_that_lie_among_the_dates_are_dates() {
    for (cell, expected) in [("46450.375", "a/release:1440 b/release:0"), ("20270306", "a/release:0 b/release:900")] {
        let table = format!("id,release\na,2027-03-05 09:00\nb,{cell}\n");
        assert_eq!(outline(&RELEASED_JOBS, &table, ""), expected);
        assert_told(&RELEASED_JOBS, &table, "", "ambiguous_input", "read as dates");
        assert_told(&RELEASED_JOBS, &table, "time_unit=minutes", "ambiguous_input", "could be the date");
    }
    assert_told(&RELEASED_JOBS, "id,duration,release\na,5 min,46450\n", "", "ambiguous_input", "could be the date");
    let plain = "id,release\na,46450\n";
    assert_eq!(
        (outline(&RELEASED_JOBS, plain, ""), remarks(&RELEASED_JOBS, plain, "")),
        ("a/release:46450".into(), "".into())
    );
}
