//! The routes under `/v1/solves`.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::{Duration, Instant, UNIX_EPOCH};

use axum::Json;
use axum::body::Bytes;
use axum::extract::{self, FromRequestParts, Path};
use axum::http::header::CONTENT_TYPE;
use axum::http::request::Parts;
use axum::http::{HeaderMap, StatusCode};
use axum::response::sse::{self, KeepAlive, Sse};
use axum::response::{IntoResponse, Response};
use futures_util::{StreamExt, stream};
use serde::Serialize;
use serde_json::json;
use utoipa::ToSchema;

use super::body::Received;
use super::errors::ProblemDetails;
use super::written::Written;
use super::{App, dispatch, negotiation, pool};
use crate::format::write::stored;
use crate::format::{Code, Error, Output};
use crate::memory::{Booking, COPIES_IN_TRANSIT};
use crate::pipeline::{Endpoint, Job};
use crate::solve::Control;
use crate::solves::{self, Event, Follower, Record, SolveId, State};

pub(super) const USUAL_PAGE: u32 = 50;
pub(super) const LARGEST_PAGE: u32 = 500;
/// How long turning a stored answer into a table or a chart may wait and work.
const TIME_TO_CONVERT: Duration = Duration::from_secs(5);

type Shared = extract::State<Arc<App>>;

/// A long solve, without its result.
#[derive(Serialize, ToSchema)]
pub(super) struct SolveSummary {
    id: String,
    problem: String,
    state: State,
    #[schema(format = DateTime)]
    created_at: String,
    /// When it first ran.
    #[schema(format = DateTime, required)]
    started_at: Option<String>,
    #[schema(format = DateTime, required)]
    ended_at: Option<String>,
    /// How often its worker was lost.
    crashes: i64,
    /// Why it failed.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    error: Option<ProblemDetails>,
}

impl From<Record> for SolveSummary {
    fn from(record: Record) -> Self {
        let error = record.error().as_ref().map(ProblemDetails::from);
        let Record { id, problem, state, created_at, started_at, ended_at, crashes, .. } = record;
        let time =
            |ms: i64| humantime::format_rfc3339_millis(UNIX_EPOCH + Duration::from_millis(ms as u64)).to_string();
        let (created_at, started_at, ended_at) = (time(created_at), started_at.map(time), ended_at.map(time));
        Self { id, problem, state, created_at, started_at, ended_at, crashes, error }
    }
}

/// Some of the long solves, newest first.
#[derive(Serialize, ToSchema)]
pub(super) struct SolvePage {
    solves: Vec<SolveSummary>,
    /// The `cursor` of the next page; `null` on the last.
    #[schema(required)]
    next: Option<String>,
}

impl<S: Send + Sync> FromRequestParts<S> for SolveId {
    type Rejection = Error;

    async fn from_request_parts(head: &mut Parts, state: &S) -> Result<Self, Error> {
        Path::<String>::from_request_parts(head, state).await.map(|Path(id)| id).unwrap_or_default().parse()
    }
}

pub(super) async fn list(app: Shared, head: Parts) -> Result<Json<SolvePage>, Error> {
    let (mut state, mut before, mut limit) = (None, i64::MAX, USUAL_PAGE);
    for (name, value) in negotiation::parameters(&head)? {
        match &*name {
            "state" => state = Some(State::try_from(value)?),
            "cursor" => {
                before = value.parse().map_err(|_| Error::invalid("cursor must be the \"next\" of an earlier page"))?;
            }
            "limit" => {
                let wrong = || Error::invalid(format!("limit must be a whole number from 1 to {LARGEST_PAGE}"));
                limit = value.parse().ok().filter(|limit| (1..=LARGEST_PAGE).contains(limit)).ok_or_else(wrong)?;
            }
            _ => return Err(Error::unknown(Code::UnknownField, "parameter", &name, ["state", "cursor", "limit"])),
        }
    }
    let mut records = app.store()?.list(state, before, limit + 1).await?;
    let has_more = records.len() > limit as usize;
    records.truncate(limit as usize);
    let next = records.last().filter(|_| has_more).map(|last| last.number.to_string());
    Ok(Json(SolvePage { solves: records.into_iter().map(SolveSummary::from).collect(), next }))
}

pub(super) async fn get(app: Shared, id: SolveId) -> Result<Response, Error> {
    let (record, answer, booking) = fetch(&app, id).await?;
    // The answer is JSON already, and may be hundreds of megabytes: it is spliced in, not parsed.
    let summary = serde_json::to_string(&SolveSummary::from(record)).unwrap_or_default();
    let (members, result) = (summary.strip_suffix('}').unwrap_or_default(), answer.as_deref().unwrap_or("null"));
    let body = [members, ",\"result\":", result.trim_end(), "}\n"].concat();
    Ok(respond(Output::Json, Written::new(body.into(), booking)))
}

pub(super) async fn cancel(app: Shared, id: SolveId) -> Result<Response, Error> {
    solves::cancel(app.store()?, id).await?;
    get(app, id).await
}

pub(super) async fn delete(app: Shared, id: SolveId) -> Result<StatusCode, Error> {
    app.store()?.delete(id).await.map(|()| StatusCode::NO_CONTENT)
}

pub(super) async fn events(app: Shared, id: SolveId, headers: HeaderMap) -> Result<Response, Error> {
    let seen = headers.get("last-event-id").and_then(|seen| seen.to_str().ok()?.parse::<u32>().ok()).unwrap_or(0);
    let Some(follower) = Follower::new(app.store()?.clone(), id, seen.into()).await? else {
        // An `EventSource` connects again after any stream that ends, and this status stops it.
        return Ok(StatusCode::NO_CONTENT.into_response());
    };
    let events = stream::unfold(follower, |mut follower| async { Some((follower.next().await?, follower)) });
    let events = events.take_until(app.closing.clone().cancelled_owned()).map(|event| {
        let (name, number, data) = match event {
            Event::Progress(number, data) => ("progress", number, data),
            Event::Done(number, record) => ("done", number, json!(SolveSummary::from(*record)).to_string()),
        };
        Ok::<_, Infallible>(sse::Event::default().event(name).id(number.to_string()).data(data))
    });
    // The header keeps nginx from holding the events back.
    Ok(([("x-accel-buffering", "no")], Sse::new(events).keep_alive(KeepAlive::default())).into_response())
}

pub(super) async fn result(app: Shared, id: SolveId, head: Parts) -> Result<Response, Error> {
    result_as(app, id, negotiation::output(&head, &negotiation::parameters(&head)?)?).await
}

pub(super) async fn download(app: Shared, id: SolveId, head: Parts) -> Result<Response, Error> {
    result_as(app, id, negotiation::file_output(&negotiation::parameters(&head)?)?).await
}

/// Only JSON is stored, and the other forms are made of that.
async fn result_as(app: Shared, id: SolveId, output: Output) -> Result<Response, Error> {
    let (record, answer, booking) = fetch(&app, id).await?;
    let Some(answer) = answer else {
        let cure = if record.state.is_final() { "send the request again" } else { "wait for its first progress event" };
        return Err(Error::new(
            Code::NoResult,
            format!("the solve is {} and has no result; {cure}", record.state.name()),
        ));
    };
    let written = match output {
        Output::Json => Written::new(answer.into(), booking),
        Output::Csv => {
            let columns = Endpoint::named(&record.problem).map_or(&["id"][..], |endpoint| endpoint.columns);
            convert(&app, booking, move || stored::table(&answer, columns)).await?
        }
        Output::Svg => chart(&app, id, answer, booking).await?,
    };
    Ok(respond(output, written))
}

/// Lays the answer over its request. If this version refuses that or reads it differently, the rows alone are drawn.
async fn chart(app: &App, id: SolveId, answer: String, booking: Booking) -> Result<Written, Error> {
    let (request, now) = (app.store()?.request(id).await?, Instant::now());
    let endpoint = request.endpoint()?;
    let received = Received { bytes: request.body, content_type: None, booking: app.memory.booking(), at: now };
    let admitted = match dispatch::admit(app, endpoint, received, request.parameters, false).await {
        Ok(admitted) => admitted,
        Err(error) if error.code == Code::Overloaded => return Err(error),
        Err(_) => return convert(app, booking, move || stored::chart(&answer)).await,
    };
    let draw = move |job: Arc<dyn Job>, control: &Control| match job.recall(&answer, control)? {
        Some(recalled) => Ok(recalled.write(Output::Svg, now)?.1),
        None => stored::chart(&answer),
    };
    dispatch::examine(app, admitted, Instant::now() + TIME_TO_CONVERT, draw).await
}

async fn convert(
    app: &App,
    booking: Booking,
    work: impl FnOnce() -> Result<Vec<u8>, Error> + Send + 'static,
) -> Result<Written, Error> {
    let permit = app.pool.reading.enter_by(Instant::now() + TIME_TO_CONVERT).await?;
    Ok(Written::new(pool::run(permit, work).await?, booking))
}

/// Books the memory for a solve's answer, and then fetches it.
async fn fetch(app: &App, id: SolveId) -> Result<(Record, Option<String>, Booking), Error> {
    let (store, mut booking) = (app.store()?, app.memory.booking());
    booking.resize(COPIES_IN_TRANSIT * store.record(id).await?.answer_bytes as usize)?;
    let (record, answer) = store.answer(id).await?;
    Ok((record, answer, booking))
}

fn respond(output: Output, written: Written) -> Response {
    ([(CONTENT_TYPE, output.row().1)], Bytes::from_owner(written)).into_response()
}
