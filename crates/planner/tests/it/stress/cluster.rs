//! The same results under `mpirun`. The test starts copies of itself as the ranks.

use std::os::unix::fs::MetadataExt;
use std::process::Command;

use stormgrid_planner::{Cluster, Planner};
use stormgrid_study_io::load_study;

use super::running::{Impatient, report};

const TEST: &str = "stress::cluster::two_and_three_ranks_give_the_single_process_results";
const PASSED: &str = "rank 0 has compared the results";
/// Keeps all traffic on shared memory and loopback.
const LOCAL_ONLY: &str = "--oversubscribe --bind-to none --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo --timeout 600";

#[test]
fn two_and_three_ranks_give_the_single_process_results() {
    if std::env::var_os("OMPI_COMM_WORLD_RANK").is_some() {
        return Cluster::join(Some(2)).expect("MPI starts").into_iter().for_each(|cluster| compare(&cluster));
    }
    let folder = tempfile::tempdir().expect("there is a temporary folder");
    let is_root = folder.path().metadata().expect("it exists").uid() == 0;
    for ranks in ["2", "3"] {
        let mut mpirun = Command::new("mpirun");
        mpirun.args(LOCAL_ONLY.split(' ')).args(is_root.then_some("--allow-run-as-root")).args(["-n", ranks]);
        mpirun.arg(std::env::current_exe().expect("the test has a path")).args([
            "--exact",
            TEST,
            "--nocapture",
        ]);
        let output =
            mpirun.env("TMPDIR", folder.path()).output().expect("the mpi feature's tests need mpirun");
        assert!(
            output.status.success() && String::from_utf8_lossy(&output.stdout).contains(PASSED),
            "{output:?}"
        );
    }
}

#[allow(clippy::print_stdout)]
fn compare(cluster: &Cluster) {
    let alone = Planner::new().gap(1e-6).threads(2);
    let together = alone.clone().cluster(cluster.clone());
    for case in ["case-1", "case-2", "case-3"] {
        let folder = format!("{}/../../testdata/exact/{case}", env!("CARGO_MANIFEST_DIR"));
        let study = load_study(folder).expect("the study is valid").study;
        let [single, spread] =
            [&alone, &together].map(|planner| planner.plan(&study).expect("it plans").solution);
        assert_eq!((single.best, single.lower_bound_musd), (spread.best, spread.lower_bound_musd));
    }
    let planning = cluster.traffic();
    assert!(planning.tasks > 0 && planning.grids <= 3 * (cluster.ranks() as u64 - 1), "{planning:?}");

    // A cancelled run must leave the ranks fit for the next one.
    assert!(report(&together.clone().observer(Impatient { after_storms: 10, storms: 0.into() })).partial);
    assert_eq!(report(&alone), report(&together));
    assert!(cluster.traffic().tasks > planning.tasks);
    println!("{PASSED}");
}

#[test]
fn a_process_that_no_launcher_started_is_a_cluster_of_one() {
    let cluster = Cluster::join(None).expect("it needs no MPI").expect("it is rank 0");
    assert_eq!(cluster.ranks(), 1);
    assert_eq!(report(&Planner::new().cluster(cluster)), report(&Planner::new()));
}
