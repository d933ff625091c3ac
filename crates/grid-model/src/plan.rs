//! What stands in each stage.

use serde::{Deserialize, Serialize};

use crate::{Build, Grid, Investment};

/// The new assets that stand in one stage, in the order of the grid's tables.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StagePlan {
    /// The number of builds of each candidate.
    pub builds: Vec<u32>,
    /// New capacity at each wind site.
    pub wind_mw: Vec<f64>,
    /// New power at each storage site.
    pub storage_mw: Vec<f64>,
    /// New energy at each storage site.
    pub storage_mwh: Vec<f64>,
}

impl StagePlan {
    /// Whether a build stands.
    pub fn stands(&self, build: Build) -> bool {
        self.builds.get(build.candidate.index()).is_some_and(|&count| build.ordinal < count)
    }

    /// How much of an investment stands; 0 for one that the grid does not have.
    pub fn amount(&self, investment: Investment) -> f64 {
        match investment {
            Investment::Build(build) => Some(f64::from(self.stands(build))),
            Investment::WindMw(site) => self.wind_mw.get(site.index()).copied(),
            Investment::StorageMw(site) => self.storage_mw.get(site.index()).copied(),
            Investment::StorageMwh(site) => self.storage_mwh.get(site.index()).copied(),
        }
        .unwrap_or(0.0)
    }
}

/// The investments of every stage.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    /// What stands in each stage, including what earlier stages built.
    pub stages: Vec<StagePlan>,
}

impl Plan {
    /// The plan that builds nothing.
    pub fn empty(grid: &Grid) -> Self {
        let stage = StagePlan {
            builds: vec![0; grid.candidates.len()],
            wind_mw: vec![0.0; grid.wind_sites.len()],
            storage_mw: vec![0.0; grid.storage_sites.len()],
            storage_mwh: vec![0.0; grid.storage_sites.len()],
        };
        Self { stages: vec![stage; grid.horizon.stages] }
    }

    /// Whether the plan has this grid's shape, with finite amounts that are not negative.
    pub fn fits(&self, grid: &Grid) -> bool {
        let sizes_fit = |sizes: &[f64], sites: usize| {
            sizes.len() == sites && sizes.iter().all(|size| size.is_finite() && *size >= 0.0)
        };
        self.stages.len() == grid.horizon.stages
            && self.stages.iter().all(|stage| {
                stage.builds.len() == grid.candidates.len()
                    && stage
                        .builds
                        .iter()
                        .zip(&grid.candidates)
                        .all(|(&count, line)| count <= line.max_builds)
                    && sizes_fit(&stage.wind_mw, grid.wind_sites.len())
                    && sizes_fit(&stage.storage_mw, grid.storage_sites.len())
                    && sizes_fit(&stage.storage_mwh, grid.storage_sites.len())
            })
    }

    /// The first stage in which a build stands.
    pub fn first_stage(&self, build: Build) -> Option<usize> {
        self.stages.iter().position(|stage| stage.stands(build))
    }
}
