//! `chromasched solve`: the service's answer, with no server.

use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::time::{Duration, Instant};

use clap::Args;
use parking_lot::Mutex;

use super::logging::Logging;
use super::parameters::{Parameters, problem};
use super::{Ending, termination};
use crate::format::{Caller, Code, Error, Output, Request, Status, Summary, limits, read};
use crate::pipeline::{Answer, Endpoint, Watcher};
use crate::solve::{Control, Cores, Signal};

const BAD_INPUT: u8 = 2;
const INFEASIBLE: u8 = 3;
const NOTHING_FOUND: u8 = 4;
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

#[derive(Debug, Args)]
#[command(after_help = "Exit codes: 0 solved, 1 failed, 2 bad input, 3 infeasible, 4 nothing found in time.")]
pub(super) struct Solve {
    #[arg(value_parser = problem())]
    problem: &'static Endpoint,
    /// The instance in any format, plain or gzip; `-` for standard input
    file: PathBuf,
    /// The form of the answer: json, csv or svg
    #[arg(long, default_value = "json", value_parser = Output::named, value_name = "FORM")]
    output: Output,
    #[command(flatten)]
    parameters: Parameters,
    #[command(flatten, next_help_heading = "Logging")]
    logging: Logging,
}

impl Solve {
    pub fn run(self) -> Ending {
        self.logging.start()?;
        let (summary, answer) = match load(&self.file) {
            Ok(body) => {
                match tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(self.attend(body))? {
                    Ok(answered) => answered,
                    Err(error) => return self.refuse(&error),
                }
            }
            Err(error) => return self.refuse(&error),
        };
        // A reader that has seen enough, as `head` does, is no failure.
        io::stdout()
            .write_all(&answer)
            .or_else(|error| if error.kind() == ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })?;
        summary.warnings.iter().for_each(|warning| eprintln!("warning: {}", warning.detail));
        summary.reason.iter().for_each(|reason| eprintln!("infeasible: {reason}"));
        Ok(match summary.status {
            Status::Optimal | Status::Feasible => ExitCode::SUCCESS,
            Status::Infeasible => INFEASIBLE.into(),
            Status::Unknown => NOTHING_FOUND.into(),
        })
    }

    fn refuse(&self, error: &Error) -> Ending {
        eprintln!("error: {}: {error}", self.file.display());
        Ok(if error.code == Code::Internal { ExitCode::FAILURE } else { BAD_INPUT.into() })
    }

    /// Solves on another thread, while this one shows the progress and listens for Ctrl-C.
    async fn attend(&self, body: Vec<u8>) -> io::Result<Result<(Summary, Vec<u8>), Error>> {
        let (signal, latest, started) = (Signal::default(), Arc::new(Mutex::new(None)), Instant::now());
        let mut interrupt = std::pin::pin!(termination()?);
        let watcher: Option<Watcher> = io::stderr().is_terminal().then(|| {
            let latest = latest.clone();
            Arc::new(move |answer: Arc<dyn Answer>| *latest.lock() = Some(answer.progress())) as _
        });
        let (problem, parameters, output, stop) = (self.problem, self.parameters.clone(), self.output, signal.clone());
        let mut solving =
            tokio::task::spawn_blocking(move || answer(problem, &body, &parameters, output, stop, watcher));
        let (mut ticks, mut shown) = (tokio::time::interval(PROGRESS_INTERVAL), false);
        loop {
            tokio::select! {
                ended = &mut solving => {
                    eprint!("{}", if shown { "\r\x1b[K" } else { "" });
                    return Ok(ended?);
                }
                () = &mut interrupt, if signal.reason().is_none() => signal.cancel(),
                _ = ticks.tick() => if let Some((objective, bound)) = *latest.lock() {
                    let objective = objective.map_or("none yet".into(), |objective| objective.to_string());
                    eprint!("\r\x1b[Kobjective {objective}  bound {bound}  {:.1} s", started.elapsed().as_secs_f64());
                    shown = true;
                }
            }
        }
    }
}

/// The bytes of a file or of standard input, decompressed.
pub(super) fn load(path: &Path) -> Result<Vec<u8>, Error> {
    let mut body = Vec::new();
    let mut read = |source: &mut dyn Read| source.take(limits::BODY.most as u64 + 1).read_to_end(&mut body);
    let outcome =
        if path == "-" { read(&mut io::stdin()) } else { File::open(path).and_then(|mut file| read(&mut file)) };
    limits::BODY.admit(outcome.map_err(|error| Error::new(Code::NotFound, error.to_string()))?)?;
    if read::is_gzip(&body) { read::decompress(&body, |_| Ok(())) } else { Ok(body) }
}

/// Takes a body the whole way through. The time limit starts now.
pub(super) fn answer(
    problem: &Endpoint,
    body: &[u8],
    parameters: &Parameters,
    output: Output,
    signal: Signal,
    watcher: Option<Watcher>,
) -> Result<(Summary, Vec<u8>), Error> {
    let started = Instant::now();
    let job = problem.prepare(
        Request { body, parameters: &parameters.0, to_verify: false, caller: Caller::CommandLine },
        &mut |_| Ok(()),
    )?;
    let control =
        Control { deadline: Some(job.deadline(started)), signals: vec![signal], cores: Cores::new(Cores::available()) };
    job.solve(&control, watcher)?.write(output, started)
}
