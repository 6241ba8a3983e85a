//! The service's answer to a request's bytes, with no server.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::format::write::stored;
use crate::format::{self, Caller, Code, Error, Output, Place, limits, read};
use crate::pipeline::{self, ENDPOINTS, Endpoint, Job, Watcher};
use crate::solve::{Control, Cores, Listener, Progress, Signal};

/// What checking a recalled plan may take. Only that of robust-coloring needs a search.
const TIME_TO_RECALL: Duration = Duration::from_secs(30);

/// A request as the service takes it: the name of a problem, a body in any format, and parameters.
///
/// ```
/// use chromasched::Request;
///
/// let table = "Exam,Student\nAlgebra,101\nBiology,101\nDrawing,102\n";
/// let answer = Request::new("max-coloring", table.as_bytes())
///     .parameter("columns", "Exam:id,Student:resources")
///     .parameter("time_limit_ms", 500)
///     .solve()?;
/// assert!(answer.json().contains(r#""objective":2,"#));
/// assert!(answer.csv()?.starts_with(r#""id","batch""#));
/// # Ok::<(), chromasched::RequestError>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Request<'a> {
    problem: &'a str,
    body: &'a [u8],
    initial: Option<&'a [u8]>,
    solution: Option<&'a [u8]>,
    parameters: Vec<(String, String)>,
    signal: Signal,
    listener: Option<Listener<f64>>,
}

impl<'a> Request<'a> {
    /// `problem` is the last part of its route, such as `max-coloring`. The body may be compressed with gzip.
    pub fn new(problem: &'a str, body: &'a [u8]) -> Self {
        Self {
            problem,
            body,
            initial: None,
            solution: None,
            parameters: Vec::new(),
            signal: Signal::default(),
            listener: None,
        }
    }

    /// Sets what a query parameter of this name would.
    pub fn parameter(mut self, name: &str, value: impl ToString) -> Self {
        self.parameters.push((name.into(), value.to_string()));
        self
    }

    /// The plan to start from, if the body does not hold it: an earlier answer, as JSON or as a table.
    pub fn initial(self, plan: &'a [u8]) -> Self {
        Self { initial: Some(plan), ..self }
    }

    /// The plan for [`Self::verify`], if the body does not hold it, in the same forms.
    pub fn solution(self, plan: &'a [u8]) -> Self {
        Self { solution: Some(plan), ..self }
    }

    /// Cancelling this signal, or a clone of it, ends the solve with its best so far.
    pub fn signal(self, signal: Signal) -> Self {
        Self { signal, ..self }
    }

    /// Tells the listener of each better solution and each better bound, in the request's own units.
    pub fn listener(self, listener: Listener<f64>) -> Self {
        Self { listener: Some(listener), ..self }
    }

    /// Solves it on this thread and on as many more as there are cores. The time limit starts now.
    ///
    /// # Errors
    /// Whatever the service would refuse it with.
    pub fn solve(&self) -> Result<Answer, RequestError> {
        let started = Instant::now();
        let job = self.prepare(false)?;
        let watcher = self.listener.clone().map(|listener| {
            Arc::new(move |answer: Arc<dyn pipeline::Answer>| {
                let (objective, bound) = answer.progress();
                listener.tell(Progress::new(objective.map(|objective| objective.to_f64()), bound.to_f64(), started));
            }) as Watcher
        });
        let control = self.control(job.deadline(started));
        let solved = job.solve(&control, watcher)?;
        let json = text(solved.write(Output::Json, started)?.1);
        Ok(Answer { json, solved: Some(solved), columns: self.endpoint()?.columns, started })
    }

    /// Judges the `solution`, and returns the JSON that the route `verify` would.
    ///
    /// # Errors
    /// Whatever the service would refuse it with. An invalid plan is no error.
    pub fn verify(&self) -> Result<String, RequestError> {
        let started = Instant::now();
        let job = self.prepare(true)?;
        Ok(text(job.verify(&self.control(job.deadline(started)))?.1))
    }

    /// Takes up the JSON answer that a server gave to this request, to have it as a table or a chart. Its plan is checked
    /// again. If it does not fit the request as this version reads it, both are made from the answer's rows alone.
    ///
    /// # Errors
    /// If the request is refused, or the text is no answer.
    pub fn recall(&self, answer: &str) -> Result<Answer, RequestError> {
        let started = Instant::now();
        let solved = self.prepare(false)?.recall(answer, &self.control(started + TIME_TO_RECALL))?;
        Ok(Answer { json: answer.into(), solved, columns: self.endpoint()?.columns, started })
    }

    fn endpoint(&self) -> Result<&'static Endpoint, Error> {
        let known = ENDPOINTS.iter().map(|endpoint| endpoint.name);
        Endpoint::named(self.problem).ok_or_else(|| Error::unknown(Code::NotFound, "problem", self.problem, known))
    }

    fn prepare(&self, to_verify: bool) -> Result<Arc<dyn Job>, Error> {
        let endpoint = self.endpoint()?;
        if self.parameters.iter().any(|(name, _)| name == "output") {
            return Err(Error::new(
                Code::UnknownField,
                "output is no parameter here; ask the answer for its CSV or SVG",
            ));
        }
        limits::BODY.admit(self.body.len())?;
        let mut body = Cow::from(self.body);
        if read::is_gzip(&body) {
            body = read::decompress(&body, |_| Ok(()))?.into();
        }
        let Self { initial, solution, ref parameters, .. } = *self;
        let request =
            format::Request { body: &body, initial, solution, parameters, to_verify, caller: Caller::Library };
        endpoint.prepare(request, &mut |_| Ok(()))
    }

    fn control(&self, deadline: Instant) -> Control {
        Control { deadline: Some(deadline), signals: vec![self.signal.clone()], cores: Cores::new(Cores::available()) }
    }
}

/// The writers write nothing but UTF-8.
fn text(written: Vec<u8>) -> String {
    String::from_utf8(written).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
}

/// The checked answer to a [`Request`], in each form that the service has.
pub struct Answer {
    json: String,
    /// `None` for a recalled answer that does not fit its request.
    solved: Option<Arc<dyn pipeline::Answer>>,
    columns: &'static [&'static str],
    started: Instant,
}

impl Answer {
    /// The whole answer.
    pub fn json(&self) -> &str {
        &self.json
    }

    /// The schedule as a table.
    ///
    /// # Errors
    /// Only by a bug in this crate.
    pub fn csv(&self) -> Result<String, RequestError> {
        Ok(text(match &self.solved {
            Some(solved) => solved.write(Output::Csv, self.started)?.1,
            None => stored::table(&self.json, self.columns)?,
        }))
    }

    /// The chart.
    ///
    /// # Errors
    /// Only by a bug in this crate.
    pub fn svg(&self) -> Result<String, RequestError> {
        Ok(text(match &self.solved {
            Some(solved) => solved.write(Output::Svg, self.started)?.1,
            None => stored::chart(&self.json)?,
        }))
    }
}

impl fmt::Debug for Answer {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Answer").field("json", &self.json).finish_non_exhaustive()
    }
}

/// Why a [`Request`] has no answer: what the service's error would hold.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{detail}")]
#[non_exhaustive]
pub struct RequestError {
    /// A stable name for the kind of error, such as `unknown_id`.
    pub code: &'static str,
    /// The HTTP status that goes with the code. From 500 on, the fault is not the request's.
    pub status: u16,
    /// The cause and the cure.
    pub detail: String,
    /// The place in a JSON body (RFC 6901).
    pub pointer: Option<String>,
    /// The place in a file, from 1.
    pub line: Option<usize>,
}

impl From<Error> for RequestError {
    fn from(error: Error) -> Self {
        let (status, code, _) = error.code.row();
        let (pointer, line) = match &error.place {
            Place::Nowhere => (None, None),
            Place::Pointer(pointer) => (Some(pointer.clone()), None),
            Place::Line(line) => (None, Some(*line)),
        };
        Self { code, status, detail: error.detail.clone(), pointer, line }
    }
}
