//! The `chromasched` command.

fn main() -> std::process::ExitCode {
    chromasched::cli::main()
}
