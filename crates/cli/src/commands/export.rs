//! `stormgrid export`.

use std::path::PathBuf;

use clap::Args;
use stormgrid::io::atomic::write_file;
use stormgrid::planner::NamedModel;

use crate::ending::{Ending, Exit, Failure};
use crate::run::{CommitmentName, with_commitment};
use crate::{folders, terminal};

/// Write a study's whole model as an MPS file, for another solver
///
/// Rows and columns have readable names, and the objective is the present cost in M$.
#[derive(Debug, Args)]
pub struct Options {
    /// The study's folder
    study: PathBuf,
    /// The file to write, such as model.mps
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// How units and battery modes are switched [default: as the study says]
    #[arg(long, value_enum)]
    commitment: Option<CommitmentName>,
}

impl Options {
    pub fn perform(&self) -> Ending {
        let study = with_commitment(folders::read_study(&self.study)?, self.commitment)?;
        let (Some(folder), Some(name)) = (self.out.parent(), self.out.file_name()) else {
            return Err(Failure::BadInput(format!("--out is {}, but must name a file", self.out.display())));
        };
        folders::prepare_output(folder, &[&name.to_string_lossy()])?;
        if study.hurricane().is_some() || study.close_loop() {
            terminal::note("warning: the model lacks the outages and days that only planning finds");
        }
        let mut text = Vec::new();
        NamedModel::new(study.grid())?
            .write_mps(&mut text)
            .map_err(|error| Failure::Internal(error.to_string()))?;
        write_file(&self.out, text)?;
        terminal::print(format_args!("Wrote {}", self.out.display()))?;
        Ok(Exit::Done)
    }
}
