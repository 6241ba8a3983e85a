//! Keeps the pages of other sites from using the server through their visitors' browsers, unless they are allowed to.
//!
//! A browser says whose page a request is for in `Sec-Fetch-Site`, but only to HTTPS and loopback addresses. Elsewhere
//! there is only `Origin`. Programs such as curl send neither.

use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::extract::{Request, State};
use axum::http::HeaderValue;
use axum::http::header::ORIGIN;
use axum::middleware::{Next, from_fn_with_state};
use axum::response::Response;
use tower_http::cors::{AllowHeaders, AllowMethods, AllowOrigin, Any, CorsLayer};
use url::Url;

use crate::format::{Code, Error};

/// How long a browser may remember the answer to a preflight request.
const PREFLIGHT_STANDS: Duration = Duration::from_secs(600);

/// The allowed origins as browsers spell them, or `*` for all.
pub(crate) struct Origins(Vec<String>);

impl Origins {
    pub fn parse(origins: &[String]) -> Result<Self, String> {
        let given = origins.iter().map(|origin| origin.trim()).filter(|origin| !origin.is_empty());
        given.map(spell_as_browsers_do).collect::<Result<_, _>>().map(Self)
    }

    /// Refuses the requests of other origins, and gives the allowed ones CORS.
    pub(super) fn protect<S: Clone + Send + Sync + 'static>(self, mut routes: Router<S>) -> Router<S> {
        let origins = Arc::new(self);
        if !origins.0.is_empty() {
            let allowed = origins.clone();
            let cors = CorsLayer::new()
                .allow_origin(AllowOrigin::predicate(move |origin, _| allowed.allow(origin)))
                .allow_methods(AllowMethods::mirror_request())
                .allow_headers(AllowHeaders::mirror_request())
                .allow_private_network(true)
                .expose_headers(Any)
                .max_age(PREFLIGHT_STANDS);
            routes = routes.layer(cors);
        }
        routes.layer(from_fn_with_state(origins, guard))
    }

    fn allow(&self, origin: &HeaderValue) -> bool {
        self.0.iter().any(|allowed| allowed == "*" || origin == allowed)
    }
}

fn spell_as_browsers_do(text: &str) -> Result<String, String> {
    if text == "*" {
        return Ok(text.into());
    }
    if let Ok(url) = Url::parse(text) {
        let origin = url.origin().ascii_serialization();
        if url.as_str() == format!("{origin}/") && !origin.contains('*') {
            return Ok(origin);
        }
    }
    Err(format!("{text:?} is no origin; write a scheme, a host and perhaps a port, as in https://app.example.com:8443"))
}

async fn guard(State(origins): State<Arc<Origins>>, request: Request, next: Next) -> Result<Response, Error> {
    if !is_foreign(&request) || request.headers().get(ORIGIN).is_some_and(|origin| origins.allow(origin)) {
        return Ok(next.run(request).await);
    }
    let cure = "name the page's origin with --allow-origin, or have the proxy pass the Host header on";
    Err(Error::new(Code::CrossOrigin, format!("the request comes from a page of another origin; {cure}")))
}

fn is_foreign(request: &Request) -> bool {
    let header = |name| request.headers().get(name).map(|value| value.to_str().unwrap_or_default());
    match (header("sec-fetch-site"), header("origin")) {
        (Some("same-origin" | "none"), _) | (None, None) => false,
        // Another site may link to the playground or show a chart. Its scripts cannot read what comes back.
        (Some(_), None) => !request.method().is_safe(),
        (Some(_), Some(_)) => true,
        (None, Some(origin)) => {
            let authority = origin.split_once("://").map(|(_, authority)| authority);
            let mut hosts = [header("host"), header("x-forwarded-host")].into_iter().flatten();
            let is_own = hosts.any(|host| host.split(',').next() == authority);
            // A foreign page can add a header only after a preflight request, which is refused.
            !is_own && header("x-requested-with").is_none()
        }
    }
}
