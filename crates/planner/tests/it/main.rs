//! Tests of the planner through its public interface.

mod classic;
mod exact;
mod export;
mod faults;
mod infeasible;
mod layers;
mod limits;
mod optimum;
mod properties;
mod storms;
mod stress;
mod variants;
