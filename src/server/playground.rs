//! The playground's files, which are part of the binary. They need no API key; what they call does.

use axum::Router;
use axum::http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE, REFERRER_POLICY};
use axum::routing::get;

/// Nothing from another host, nothing inline, and no way to turn text into markup. Charts are images, which run no code.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'";

macro_rules! asset {
    ($name:literal, $media_type:literal) => {
        (concat!("/playground/", $name), $media_type, include_str!(concat!("../../playground/", $name)))
    };
}

/// Path, media type and content.
const FILES: &[(&str, &str, &str)] = &[
    ("/", "text/html", include_str!("../../playground/index.html")),
    asset!("style.css", "text/css"),
    asset!("icon.svg", "image/svg+xml"),
    asset!("main.js", "text/javascript"),
    asset!("api.js", "text/javascript"),
    asset!("dom.js", "text/javascript"),
    asset!("editor.js", "text/javascript"),
    asset!("json.js", "text/javascript"),
    asset!("progress.js", "text/javascript"),
    asset!("results.js", "text/javascript"),
    asset!("solve.js", "text/javascript"),
];

pub(super) fn router<S: Clone + Send + Sync + 'static>() -> Router<S> {
    FILES.iter().fold(Router::new(), |router, &(path, media_type, content)| {
        let rules = [(CONTENT_SECURITY_POLICY, POLICY), (CACHE_CONTROL, "no-cache"), (REFERRER_POLICY, "no-referrer")];
        let typed = [(CONTENT_TYPE, format!("{media_type}; charset=utf-8"))];
        router.route(path, get(async move || (rules, typed, content)))
    })
}
