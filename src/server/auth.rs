//! API keys.

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::header::AUTHORIZATION;
use axum::middleware::Next;
use axum::response::Response;
use sha2::{Digest, Sha256};
use subtle::{Choice, ConstantTimeEq};

use super::App;
use crate::format::{Code, Error};

/// The digests of the keys: comparing those takes the same time whatever a guess's length or content.
pub(crate) struct Keys(Vec<[u8; 32]>);

impl Keys {
    /// Reads lists of keys, parted by commas or line ends. Blanks around a key are no part of it, as in a header.
    pub fn parse(lists: &[String]) -> Result<Self, &'static str> {
        let keys = lists.iter().flat_map(|list| list.trim_start_matches('\u{feff}').split([',', '\n'])).map(str::trim);
        let keys: Vec<_> = keys.filter(|key| !key.is_empty()).collect();
        if keys.is_empty() && !lists.is_empty() {
            return Err("it holds no key; give one, or leave it out to admit everyone");
        }
        if keys.iter().any(|key| !key.bytes().all(|byte| byte.is_ascii_graphic() || b" \t".contains(&byte))) {
            return Err("a key has a character that cannot be sent in a header; use printable ASCII");
        }
        Ok(Self(keys.iter().map(|key| Sha256::digest(key).into()).collect()))
    }

    fn admit(&self, token: &str) -> bool {
        let digest = Sha256::digest(token);
        self.0.iter().fold(Choice::from(0), |known, key| known | key[..].ct_eq(&digest[..])).into()
    }
}

/// Lets a request through if no keys are set or it bears one of them.
pub(super) async fn guard(State(app): State<Arc<App>>, request: Request, next: Next) -> Result<Response, Error> {
    let credentials = request.headers().get(AUTHORIZATION).and_then(|value| value.to_str().ok()?.split_once(' '));
    let token = credentials.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")).map(|(_, token)| token.trim());
    if app.keys.0.is_empty() || token.is_some_and(|token| app.keys.admit(token)) {
        return Ok(next.run(request).await);
    }
    let cause = if token.is_some() { "the API key is not one of this server's" } else { "the request has no API key" };
    Err(Error::new(Code::Unauthorized, format!("{cause}; send one as `Authorization: Bearer KEY`")))
}
