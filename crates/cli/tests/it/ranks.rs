//! The command under `mpirun`, on shared memory and loopback only.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::process::{Command, Stdio};
use std::thread;
use std::time::Duration;

use crate::data::with_imported_storms;
use crate::sandbox::{Printed, Sandbox, assert_holds, expect_exit};

const MPIRUN: &str = "mpirun --oversubscribe --bind-to none --mca pml ob1 --mca btl self,vader \
                      --mca oob_tcp_if_include lo --timeout 600";

fn mpirun(sandbox: &Sandbox, ranks: &str, arguments: &str) -> Command {
    let is_root = sandbox.path("study").metadata().unwrap().uid() == 0;
    let launcher =
        MPIRUN.split_whitespace().chain(is_root.then_some("--allow-run-as-root")).chain(["-n", ranks]);
    let mut command = sandbox.command_under(&Vec::from_iter(launcher), arguments);
    // Open MPI leaves files behind when a rank is killed.
    command.env("TMPDIR", sandbox.path("")).env("OMPI_MCA_btl_vader_backing_directory", sandbox.path(""));
    command
}

#[track_caller]
fn run(sandbox: &Sandbox, ranks: &str, arguments: &str, code: i32) -> Printed {
    expect_exit(
        mpirun(sandbox, ranks, arguments).output().expect("the mpi feature's tests need mpirun"),
        code,
    )
}

#[test]
fn two_and_three_ranks_write_the_single_process_plan_and_stress_test() {
    let sandbox = Sandbox::new();
    let plan = |out: &str| format!("plan study --out {out} --gap 1e-6 --threads 1");
    let stress = |out: &str| format!("stress study {out} --out {out} --samples 300 --threads 1");
    sandbox.run(&plan("1"), 0);
    sandbox.run(&stress("1"), 0);
    for ranks in ["2", "3"] {
        for printed in [plan(ranks), stress(ranks)].map(|arguments| run(&sandbox, ranks, &arguments, 0)) {
            assert_holds(&printed.stderr, "other ranks answered");
            assert_eq!(printed.stdout.matches("ime, s").count(), 1, "only rank 0 prints");
        }
        for (file, fields) in [
            ("result.json", ["plan", "total_cost_musd", "lower_bound_musd"]),
            ("stress.json", ["plan", "full_year", "storms"]),
        ] {
            let [single, spread] = ["1", ranks].map(|out| sandbox.json(&format!("{out}/{file}")));
            fields.into_iter().for_each(|field| assert_eq!(single[field], spread[field], "{field}"));
        }
    }
}

#[test]
fn two_ranks_give_the_single_process_plan_and_validation_for_sampled_storms() {
    let sandbox = with_imported_storms();
    sandbox.run("plan row --out 1 --threads 1", 0);
    assert_holds(&run(&sandbox, "2", "plan row --out 2 --threads 1", 0).stderr, "other ranks answered");
    let [single, spread] = ["1", "2"].map(|out| sandbox.json(&format!("{out}/result.json")));
    ["plan", "total_cost_musd", "validation"]
        .into_iter()
        .for_each(|field| assert_eq!(single[field], spread[field]));
}

#[test]
fn errors_and_limits_end_every_rank_with_the_usual_exit_code() {
    let sandbox = Sandbox::with_study("rts24-small");
    assert_eq!(run(&sandbox, "2", "plan study --speed 9", 2).stderr.matches("error:").count(), 1);
    assert_eq!(run(&sandbox, "2", "plan nowhere --out out", 2).stderr.matches("error:").count(), 1);
    run(&sandbox, "2", "plan study --out out --gap 0 --time-limit 0.3", 4);
    assert_eq!(sandbox.json("out/result.json")["status"], "limit");
}

/// The process of a rank that `launcher` started.
#[cfg(target_os = "linux")]
fn process_of(launcher: u32, rank: usize) -> String {
    let processes = fs::read_dir("/proc").unwrap().map(|entry| entry.unwrap().path());
    let mut found = processes.filter(|process| {
        let holds = |file: &str, part: String| {
            fs::read(process.join(file)).is_ok_and(|bytes| String::from_utf8_lossy(&bytes).contains(&part))
        };
        holds("status", format!("PPid:\t{launcher}\n"))
            && holds("environ", format!("OMPI_COMM_WORLD_RANK={rank}\0"))
    });
    found.next().expect("the rank is running").file_name().unwrap().to_string_lossy().into_owned()
}

#[test]
#[cfg(target_os = "linux")]
fn a_killed_rank_ends_the_job_and_its_checkpoint_resumes() {
    let sandbox = Sandbox::with_study("rts24-small");
    let mut command =
        mpirun(&sandbox, "2", "plan study --out out --gap 0 --checkpoint-interval 0 --threads 1");
    let mut job =
        command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().expect("these tests need mpirun");
    while !sandbox.path("out/checkpoint.json").exists() && job.try_wait().unwrap().is_none() {
        thread::sleep(Duration::from_millis(10));
    }
    let kill = format!("kill -KILL {}", process_of(job.id(), 1));
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert_eq!(job.wait().unwrap().code(), Some(128 + 9));

    assert!(sandbox.json("out/checkpoint.json").is_object());
    sandbox.run("plan study --out out --gap 0.02 --resume", 0);
    // The optimum lies from 1100.33 to 1107.18.
    assert!((1100.33..=1107.18 / 0.98).contains(&sandbox.cost_musd("out")));
}
