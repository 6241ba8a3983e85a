//! Requests that a browser sends for a page: the server's own, another site's, or an allowed one's.

use crate::server::{Server, failure, small};

const ELSEWHERE: (&str, &str) = ("origin", "https://elsewhere.example");
const CROSS_SITE: (&str, &str) = ("sec-fetch-site", "cross-site");
const PREFLIGHT: (&str, &str) = ("access-control-request-method", "POST");

#[test]
fn only_the_servers_own_pages_are_served_even_behind_a_proxy() {
    let server = Server::start();
    let post = |headers: &[(&str, &str)]| server.call("POST", "/v1/max-coloring", headers, small().to_string());
    let own = format!("http://{}", server.address);
    let proxy = ("origin", "http://proxy.example:81");
    let welcome: [&[_]; 5] = [
        &[],
        &[("origin", &*own)],
        &[proxy, ("sec-fetch-site", "same-origin")],
        &[proxy, ("x-forwarded-host", "proxy.example:81")],
        &[proxy, ("x-requested-with", "playground")],
    ];
    for headers in welcome {
        assert_eq!(post(headers).status, 200, "{headers:?}");
    }
    let foreign: [&[_]; 5] = [
        &[ELSEWHERE],
        &[CROSS_SITE],
        &[ELSEWHERE, CROSS_SITE],
        &[("origin", "null")],
        &[("origin", "http://127.0.0.1:1"), ("sec-fetch-site", "same-site")],
    ];
    for headers in foreign {
        post(headers).problem(403, "cross_origin");
    }
    server.call("OPTIONS", "/v1/max-coloring", &[ELSEWHERE, PREFLIGHT], "").problem(403, "cross_origin");
    assert_eq!(server.call("GET", "/", &[CROSS_SITE], "").status, 200, "a link leads to the playground");
}

#[test]
fn an_allowed_origin_gets_cors_and_still_needs_the_key() {
    let server =
        Server::with(&["--allow-origin", "http://first.example, HTTPS://Elsewhere.example:443/", "--api-key", "key"]);
    let asking = [ELSEWHERE, CROSS_SITE, PREFLIGHT, ("access-control-request-headers", "authorization")];
    let preflight = server.call("OPTIONS", "/v1/max-coloring", &asking, "");
    let allowed =
        ["origin", "methods", "headers"].map(|what| preflight.header(&format!("access-control-allow-{what}")));
    assert_eq!((preflight.status, allowed), (200, [ELSEWHERE.1, "POST", "authorization"]));

    let post =
        |origin, key| server.call("POST", "/v1/max-coloring", &[origin, CROSS_SITE, ("authorization", key)], "{}");
    for (key, status) in [("Bearer key", 200), ("Bearer other", 401)] {
        let reply = post(ELSEWHERE, key);
        let cors = [reply.header("access-control-allow-origin"), reply.header("access-control-expose-headers")];
        assert_eq!((reply.status, cors), (status, [ELSEWHERE.1, "*"]));
    }
    post(("origin", "https://third.example"), "Bearer key").problem(403, "cross_origin");
}

#[test]
fn what_is_no_origin_stops_the_start() {
    for origin in ["example.com", "https://example.com/app", "https://*.example.com", "null"] {
        assert!(failure(&["serve", "--allow-origin", origin], &[]).contains("is no origin"), "{origin}");
    }
}
