//! What the rows and the columns of a table mean.

use super::*;

#[test]
fn headings_are_the_callers_own() {
    let enrolments = "Student,Exam,Grade\nAnn Lee,ALG,A\nAnn Lee,BIO,B\nBob Lee,ALG,C\nBob Lee,DRA,A\n";
    let query = "columns=exam:id,Student:resources,Grade:ignore";
    assert_eq!((jobs(enrolments, query), remarks(&JOBS, enrolments, query)), ("ALG#0#1 BIO#0 DRA#1".into(), "".into()));
    let columns = read(&JOBS, enrolments, query).unwrap().content.input.columns;
    assert_eq!(columns, [("Student".into(), Some("resources")), ("Exam".into(), Some("id")), ("Grade".into(), None)]);

    assert_eq!(
        jobs("id,course,room,teacher\n1,ALG,r,t\n2,BIO,r,u\n", "columns=course:id,room:resources,teacher:resources"),
        "ALG#0#1 BIO#0#2"
    );
    assert_eq!(jobs("Plan\n\"Time, in: h\";Job\n3;a\n", "columns=Time, in: h:duration"), "a=3");
    assert_eq!(jobs("u1 ALG\nu1 BIO\n", "columns=2:id,1:resources"), "ALG#0 BIO#0");
    assert_eq!(outline(&TRAFFIC, "home,away,min\nA,B,90\n", "header=names"), "A B A-B=90");
    assert_told(&JOBS, enrolments, "columns=exams:id", "unknown_field", "did you mean \"Exam\"");
    assert_told(&JOBS, enrolments, "columns=exam:resorces", "unknown_field", "did you mean \"resources\"");
    assert_told(&JOBS, enrolments, "columns=exam", "invalid_value", "HEADING:FIELD");
    assert_told(&JOBS, enrolments, "columns=exam:source", "malformed", "HEADING:target");
}

#[test]
fn rows_with_one_id_are_one_vertex_if_only_their_lists_differ() {
    assert_eq!(jobs(",id,duration,resources\n0,a,3,r\n1,b,2,r\n2,a,3.0,s\n", ""), "a=3#0#1 b=2#0");
    assert_eq!(jobs("id,conflicts\na,b\nb,\nc,\na,c\n", ""), "a b c a-b a-c");
    assert_told(&JOBS, "id,duration,resources\na,3,r\na,4,s\n", "", "repeated_id", "line 2, with another \"duration\"");
    assert_told(&JOBS, "job,step,resources\na,1,r\na,2,s\n", "", "repeated_id", "columns=HEADING:ignore");
}

#[test]
fn lists_are_split_as_their_column_shows() {
    for (cells, query, expected, is_in_doubt) in [
        (["\"['db', 'a b']\"", "['a b']", "[]"], "", "0#0#1 1#1 2", false),
        (["Room 1; Crew A", "Room 2; Crew B", "Room 1"], "", "0#0#1 1#2#3 2#0", false),
        (["Room 1; Crew A", "Room 2", "Room 3"], "", "0#0#1 1#2 2#3", true),
        (["kiln cart; oven", "kiln", "oven"], "", "0#0#1 1#2 2#1", true),
        (["kiln cart", "kiln", "cart"], "", "0#0#1 1#0 2#1", false),
        (["Crew A", "Crew B", "Crew A"], "", "0#0#1 1#0#2 2#0#1", true),
        (["Crew A", "Crew B", "Crew A"], "list_separator=;", "0#0 1#1 2#0", false),
        (["\"Lee, A; Lee, B\"", "\"Lee, C\"", "x"], "list_separator=;", "0#0#1 1#2 2#3", false),
        (["\"Lee, A; Lee, B\"", "x", "y"], "", "0#0#1#0#2 1#3 2#4", true),
        (["a/b", "b c", "a"], "list_separator=/", "0#0#1 1#2 2#0", false),
    ] {
        let table =
            format!("id,resources\n{}\n", cells.iter().enumerate().map(|(id, cell)| format!("{id},{cell}")).join("\n"));
        assert_eq!(jobs(&table, query), expected, "{table}");
        assert_eq!(remarks(&JOBS, &table, query).contains("list_separator="), is_in_doubt, "{table}");
    }
    let table = "id,conflicts\n\"(0, 1)\",\nb c,\"(0, 1)\"\nd,\"['b c', (0, 1)]\"\n";
    assert_eq!(jobs(table, ""), "(0, 1) b c d b c-(0, 1) d-b c d-(0, 1)");
}

#[test]
fn edges_have_many_names() {
    for header in ["\"from\",\"to\"", "Source,Destination", "src,dst", "# src,dst", "#source,target", "start,end"] {
        assert_eq!(jobs(format!("{header}\na,b\nb,c\n"), ""), "a b c a-b b-c", "{header}");
    }
    assert_eq!(outline(&TRAFFIC, "id,source,destination,size\n1,0,4,30\n2,1,5,20\n", ""), "0 4 1 5 0-4=30 1-5=20");
    assert_eq!(outline(&TRAFFIC, "src dst bytes\n0 4 30\n", "columns=bytes:weight"), "0 4 0-4=30");
    assert_eq!(jobs("\"New York\" Paris\nParis Rome\n", ""), "New York Paris Rome New York-Paris Paris-Rome");
    assert_eq!(jobs("id,from,to,resources\nf1,LHR,CDG,gate\n", ""), "f1#0");
    assert_eq!(remarks(&TRAFFIC, "source,target,weight,\nparis,rome,12,\n", ""), "");
    assert_told(&TRAFFIC, "src,dst,bytes\n0,4,30\n", "", "ignored_field", "columns=");
    assert_told(&JOBS, "id,from,to\n1,2,3\n", "", "ambiguous_format", "columns=");
}

#[test]
fn a_comment_is_a_header_only_if_it_fits_and_names_two_fields() {
    assert_eq!(outline(&BUFFERS, "# id,lower,upper,size\n1,0,4,8\n", ""), "1=8@0..4");
    assert_eq!(jobs("#,name,duration\n1,a,5\n", ""), "a=5");
    for comment in ["# node, neighbour", "# id name", "# source target weight", "# from source to target"] {
        assert_eq!(jobs(format!("{comment}\n0 1\n1 2\n"), ""), "0 1 2 0-1 1-2", "{comment}");
    }
    assert_told(&JOBS, "#red blue\nblue green\n", "", "ambiguous_input", "comment");
    assert_told(&JOBS, "#red #blue\ngreen #red\n", "", "ambiguous_input", "comment");
}

#[test]
fn a_vertex_may_be_called_like_a_field() {
    assert_eq!(jobs("i,n\nn,id\nid,tmp\n", ""), "i n id tmp i-n n-id id-tmp");
    assert_eq!(jobs("id,tmp\ntmp,p\n", ""), "id tmp p id-tmp tmp-p");
    assert_eq!(jobs("i n\nn k\nsource target\n", ""), "i n k source target i-n n-k source-target");
    assert_eq!(jobs("i,d\nd,e\n", ""), "i d e i-d d-e");
    assert_eq!(jobs("source,target\nsource,a\n", "header=none"), "source target a source-target source-a");
    assert_told(&JOBS, "source,target\nsource,a\n", "", "ambiguous_input", "header=none");
    assert_eq!(jobs("Project,Kiln\nid,duration\nKiln,3\n", ""), "Kiln=3");
}

#[test]
fn unknown_words_on_the_first_line_are_questioned() {
    assert_eq!(jobs("a,b\nc,d\nd,e\n", ""), "a b c d e a-b c-d d-e");
    assert_told(&JOBS, "a,b\nc,d\nd,e\n", "", "ambiguous_input", "header=");
    assert_eq!(remarks(&JOBS, "a,b\nb,c\n", ""), "");
    for table in ["student,course\nu1,ALG\nu1,BIO\nu2,ALG\n", "Exam 1,Exam 2,Shared\nALG,BIO,7\n", "left,right\n1,2\n"]
    {
        assert_told(&JOBS, table, "", "ambiguous_format", "columns=");
    }
}

#[test]
fn a_span_has_several_spellings() {
    for table in [
        "id,start,end\na,1,4\n",
        "id,Begin,End\na,1,4\n",
        "id,Start time,End time\na,1,4\n",
        "id,span\na,\"[1, 4)\"\n",
        "id,span\na,1-4\n",
        "id,span\na,1..4\n",
        "id,lower,upper,start,end\na,1,4,7,9\n",
    ] {
        assert_eq!(jobs(table, ""), "a@1..4", "{table}");
    }
    assert_eq!(jobs("id,duration,start,end\na,2,Oslo,Rome\n", ""), "a=2");
    assert_told(&JOBS, "id,start,end\na,1,\n", "", "invalid_value", "\"start\": a span needs both");
}

#[test]
fn start_is_a_pin_only_where_the_ends_follow_from_the_sizes() {
    for (table, expected) in [
        ("id,size,start,end\na,4,10,14\nb,3,1,\n", "a=4/start:10 b=3/start:1"),
        ("id,size,start,end\na,4,10,14\nb,3,1,2\n", "a=4@10..14 b=3@1..2"),
        ("id,start,end\na,10,11\n", "a@10..11"),
        ("id,size,start,end,offset\na,4,10,14,8\n", "a=4/start:8@10..14"),
        ("id,size,start,end\na,1:30,9:00,10:30\nb,5,9:10,\n", "a=90/start:0 b=5/start:10"),
    ] {
        assert_eq!(outline(&BUFFERS, table, ""), expected, "{table}");
    }
}

#[test]
fn a_square_table_is_a_matrix_of_conflicts() {
    for table in [
        "node,A,B,C\nA,0,1,0\nB,1,0,2\nC,0,2,0\n",
        "Clashes\n,A,B,C\nA,,x,\nB,x,,X\nC,,x,\n",
        "  A B C\nA 0 1 0\nB 1 0 1\nC 0 1 0\n",
        "A,B,C\n0,1,0\n1,0,1\n0,1,0\n",
        ",C,B,A\nA,,1,\nB,1,,\nC,,,\n",
    ] {
        assert_eq!((jobs(table, ""), remarks(&JOBS, table, "")), ("A B C A-B B-C".into(), "".into()), "{table}");
    }
    assert_eq!(jobs(",1,2\n1,0,1\n2,1,0\n", ""), "1 2 1-2");
    assert_eq!(jobs("0 1 0 0\n1 0 0 0\n0 0 0 1\n0 0 1 0\n", ""), "0 1 2 3 0-1 2-3");
    assert_eq!(outline(&CYCLES, "0,1\n1,0\n", "format=matrix&directed=true"), "0 1 0-1 1-0");
    assert_told(&JOBS, "0,1,1\n1,0,1\n1,1,0\n", "", "ambiguous_format", "format=matrix");
    assert_told(&JOBS, "0,1,1\n1,0,1\n", "format=matrix", "invalid_value", "2 by 3");
    assert_told(&JOBS, ",A,Z\nA,0,1\nB,1,0\n", "format=matrix", "invalid_value", "\"Z\" has no row");
    assert_told(&JOBS, "node,A,B\nA,n/a,1\nB,1,0\n", "", "invalid_value", "in cell 2");
    for flawed in ["node,a,b\nA,0,1\nB,1,0\n", "node,A,B,Notes\nA,0,1,\nB,1,0,\n", "id,A,B\nA,0,1\nB,1,0\nC,1,1\n"] {
        assert_told(&JOBS, flawed, "", "ambiguous_format", "matrix of conflicts");
    }
    assert_told(&TRAFFIC, ",A,B\nA,0,5\nB,5,0\n", "", "ambiguous_input", "full_duplex=");
    assert_told(&TRAFFIC, "flow,in,out,size\nf1,0,4,30\n", "", "ambiguous_input", "columns=");
}

#[test]
fn doubtful_names_draw_a_warning() {
    for (table, names) in [
        ("source,target\nparis,ROME\nrome,oslo\n", "\"rome\" and \"ROME\""),
        ("a Zoe\u{308}\nZoë a\n", "Zoë"),
        ("source,target\n1,2.0\n2,3\n", "2 and \"2.0\""),
        ("source,target\nNew  York,a\nNew\u{a0}York,a\n", "\"New  York\""),
        ("id,resources\nALG,u1\nAlg,u2\n", "\"ALG\" and \"Alg\""),
    ] {
        assert_told(&JOBS, table, "", "similar_names", names);
    }
    assert_told(&JOBS, "id,resources\na,N/A\n", "", "placeholder", "\"N/A\"");
    assert_told(&JOBS, r#"{"jobs": [{"resources": ["none"]}]}"#, "", "placeholder", "\"none\"");
    assert_told(&JOBS, "{}", "sheet=1", "ignored_field", "sheet=");
}
