//! Sparse linear and mixed-integer programs.
