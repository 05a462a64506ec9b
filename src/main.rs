fn main() -> std::process::ExitCode {
    meno::cli::main()
}
