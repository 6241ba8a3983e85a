//! `chromasched health`: asks `/healthz`, in an image that has no other program to ask it with.

use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, TcpStream, ToSocketAddrs};
use std::process::ExitCode;
use std::time::Duration;

use clap::Args;

use super::Ending;
use super::serve::USUAL_ADDRESS;

const PATIENCE: Duration = Duration::from_secs(3);

#[derive(Debug, Args)]
pub(super) struct Health {
    /// The address that it listens on
    #[arg(long, env = "CHROMASCHED_BIND", default_value = USUAL_ADDRESS, value_name = "ADDR")]
    bind: String,
}

impl Health {
    pub fn run(self) -> Ending {
        self.ask().map_err(|error| format!("nothing healthy answers at {}: {error}", self.bind))?;
        Ok(ExitCode::SUCCESS)
    }

    fn ask(&self) -> io::Result<()> {
        let addresses: Vec<_> = self.bind.to_socket_addrs()?.map(reachable).collect();
        let (mut line, mut status) = (TcpStream::connect(&addresses[..])?, *b"HTTP/1.1 ___");
        line.set_read_timeout(Some(PATIENCE))?;
        line.write_all(b"GET /healthz HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n")?;
        line.read_exact(&mut status)?;
        if status.ends_with(b"200") { Ok(()) } else { Err(io::Error::other(String::from_utf8_lossy(&status))) }
    }
}

/// Whatever listens on every address listens on loopback.
fn reachable(mut address: SocketAddr) -> SocketAddr {
    if address.ip().is_unspecified() {
        address.set_ip(if address.is_ipv4() { Ipv4Addr::LOCALHOST.into() } else { Ipv6Addr::LOCALHOST.into() });
    }
    address
}
