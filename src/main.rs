//! The `mlfv-report` command.

fn main() -> std::process::ExitCode {
    mlfv_report::cli::main()
}
