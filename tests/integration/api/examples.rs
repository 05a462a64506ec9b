//! Runs the programs in `examples/`.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::support::root;

fn example(name: &str, input: &str) -> String {
    let mut child = Command::new(env!("CARGO"))
        .args(["run", "--quiet", "--example", name])
        .current_dir(root())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn the_access_check_grants_refuses_and_says_why() {
    let printed = example("access_control", "");
    for line in ["Ann O'Neil: granted", "Bob: refused", "since Bob is suspended", "Cy: refused"] {
        assert!(printed.contains(line), "{printed}");
    }
    assert!(printed.ends_with("lifted: Yes.\n"), "{printed}");
}

#[test]
fn the_consultation_asks_what_is_not_on_file() {
    let printed = example("consultation", "-5\n2000\nnone\n500\n700\n");
    assert!(printed.contains("would break") && !printed.contains("born"), "{printed}");
    assert!(printed.ends_with("The award is 335 a month.\n"), "{printed}");
    assert!(example("consultation", "20000\n").contains("20000 is not at most 16000"));
}
