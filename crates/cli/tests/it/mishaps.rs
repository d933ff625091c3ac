//! Signals, full disks, locked folders and closed pipes.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};
use std::thread;
use std::time::Duration;

use crate::sandbox::{Sandbox, assert_holds, expect_exit};

/// Starts a program that can write no file longer than one block.
const FULL_DISK: [&str; 4] = ["sh", "-c", r#"ulimit -f 1 && exec "$@""#, "sh"];

#[test]
fn ctrl_c_and_sigterm_end_with_a_result_and_exit_4() {
    for signal in ["INT", "TERM"] {
        // At this gap the study outlasts any test.
        let sandbox = Sandbox::with_study("rts24-small");
        let mut command = sandbox.command("plan study --out out --gap 0 --threads 1");
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        // The folder appears once the run listens for signals.
        while !sandbox.path("out").exists() && child.try_wait().unwrap().is_none() {
            thread::sleep(Duration::from_millis(5));
        }
        let kill = format!("kill -s {signal} {}", child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert_holds(&expect_exit(child.wait_with_output().unwrap(), 4).stdout, "stopped at a limit");
        assert_eq!(sandbox.json("out/result.json")["status"], "limit");
    }
}

#[test]
fn a_full_disk_gives_a_clear_error_and_keeps_earlier_results() {
    let sandbox = Sandbox::new();
    sandbox.run("plan study --out out", 0);
    let earlier = sandbox.contents("out");

    let mut command = sandbox
        .command_under(&FULL_DISK, "plan study --out out --commitment relaxed --checkpoint-interval 1e6");
    let printed = expect_exit(command.output().unwrap(), 1);
    assert_holds(&printed.stderr, "error: cannot write out/");
    assert_holds(&printed.stdout, "Total cost");
    assert!(sandbox.contents("out") == earlier);
}

#[test]
fn a_checkpoint_that_does_not_fit_gives_one_warning_and_the_run_goes_on() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command_under(&FULL_DISK, "plan study --out out --checkpoint-interval 0");
    let printed = expect_exit(command.output().unwrap(), 1);
    assert_eq!(printed.stderr.matches("warning: cannot write out/checkpoint.json").count(), 1);
    assert_holds(&printed.stdout, "optimal");
    sandbox.run("plan study --out out --resume", 0);
}

#[test]
fn an_unwritable_folder_is_found_before_the_solve_and_keeps_earlier_results() {
    let sandbox = Sandbox::new();
    sandbox.run("plan study --out out", 0);
    let earlier = sandbox.contents("out");
    let set_mode = |mode| fs::set_permissions(sandbox.path("out"), Permissions::from_mode(mode)).unwrap();

    set_mode(0o555);
    // Root ignores permissions unless it gives that power up.
    let is_root =
        fs::create_dir(sandbox.path("out/probe")).and_then(|()| fs::remove_dir(sandbox.path("out/probe")));
    let launcher: &[&str] = if is_root.is_ok() {
        &["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
    } else {
        &[]
    };
    let output = sandbox.command_under(launcher, "plan study --out out").output();
    set_mode(0o755);

    let printed = expect_exit(output.unwrap(), 2);
    assert_holds(&printed.stderr, "cannot write out: the folder is not writable");
    assert_eq!(printed.stdout, "");
    assert!(sandbox.contents("out") == earlier);
}

#[test]
fn closed_pipes_do_not_end_a_run() {
    let sandbox = Sandbox::new();
    let closed_pipe = || std::io::pipe().unwrap().1;
    for (arguments, code) in [("plan study --out out", 0), ("check nowhere", 2), ("--help", 0)] {
        let status = sandbox.command(arguments).stdout(closed_pipe()).stderr(closed_pipe()).status().unwrap();
        assert_eq!(status.code(), Some(code), "{arguments}");
    }
    assert_eq!(sandbox.json("out/result.json")["status"], "optimal");
}
