//! Sparse factors of a network's symmetric matrix.

use std::sync::Arc;

use faer::MatMut;
use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::linalg::solvers::Solve;
use faer::sparse::linalg::amd;
use faer::sparse::linalg::cholesky::simplicial::{self, SymbolicSimplicialCholesky};
use faer::sparse::linalg::solvers::Lu;
use faer::sparse::{Pair, SparseColMat, SparseColMatRef, SymbolicSparseColMat, Triplet};

/// A value on both sides of the diagonal.
pub(super) struct Entry {
    pub ends: (usize, usize),
    pub value: f64,
}

/// An order of elimination that causes little fill, and where that fill falls.
#[derive(Debug)]
pub(super) struct Ordering {
    /// By bus, its turn.
    turns: Vec<u32>,
    /// The matrix's upper triangle, in that order.
    upper: SymbolicSparseColMat<u32>,
    factor: SymbolicSimplicialCholesky<u32>,
}

impl Ordering {
    /// `None` if the network is too large to index.
    pub fn new(size: usize, pairs: &[(usize, usize)]) -> Option<Self> {
        let (mut order, mut turns): (Vec<u32>, Vec<u32>) =
            (vec![0; size], (0..u32::try_from(size).ok()?).collect());
        let unordered = upper_triangle(&turns, pairs)?;
        let mut memory = MemBuffer::new(StackReq::any_of(&[
            amd::order_scratch::<u32>(size, unordered.compute_nnz()),
            simplicial::prefactorize_symbolic_cholesky_scratch::<u32>(size, unordered.compute_nnz()),
            simplicial::factorize_simplicial_symbolic_cholesky_scratch::<u32>(size),
        ]));
        let stack = MemStack::new(&mut memory);
        amd::order(&mut order, &mut turns, unordered.as_ref(), amd::Control::default(), stack).ok()?;
        let upper = upper_triangle(&turns, pairs)?;
        let (mut parents, mut counts) = (vec![0; size], vec![0; size]);
        let tree =
            simplicial::prefactorize_symbolic_cholesky(&mut parents, &mut counts, upper.as_ref(), stack);
        let factor =
            simplicial::factorize_simplicial_symbolic_cholesky(upper.as_ref(), tree, &counts, stack).ok()?;
        Some(Self { turns, upper, factor })
    }

    /// Where the upper triangle stores the entry of two buses.
    fn slot(&self, (from, to): (usize, usize)) -> Option<usize> {
        let (row, column) = (self.turns[from].min(self.turns[to]), self.turns[from].max(self.turns[to]));
        let mut slots = self.upper.col_range(column as usize).rev();
        slots.find(|&slot| self.upper.row_idx()[slot] == row)
    }
}

fn upper_triangle(turns: &[u32], pairs: &[(usize, usize)]) -> Option<SymbolicSparseColMat<u32>> {
    let pairs = pairs
        .iter()
        .map(|&(from, to)| (turns[from], turns[to]))
        .chain(turns.iter().map(|&turn| (turn, turn)));
    let pairs: Vec<_> = pairs.map(|(from, to)| Pair::new(from.min(to), from.max(to))).collect();
    Some(SymbolicSparseColMat::try_new_from_indices(turns.len(), turns.len(), &pairs).ok()?.0)
}

#[derive(Debug)]
pub(super) enum Factors {
    /// `L D Lᵀ` by columns, each starting with its entry of `D`.
    Symmetric(Arc<Ordering>, Vec<f64>),
    Pivoted(Box<Lu<usize, f64>>),
}

impl Factors {
    /// `None` unless the entries lie within the ordering's pattern, and the matrix is positive definite.
    pub fn symmetric(ordering: &Arc<Ordering>, diagonal: &[f64], entries: &[Entry]) -> Option<Self> {
        let mut values = vec![0.0; ordering.upper.row_idx().len()];
        for (bus, &value) in diagonal.iter().enumerate() {
            values[ordering.slot((bus, bus))?] = value;
        }
        for entry in entries {
            values[ordering.slot(entry.ends)?] += entry.value;
        }
        let mut factor = vec![0.0; ordering.factor.len_val()];
        let mut memory =
            MemBuffer::new(simplicial::factorize_simplicial_numeric_ldlt_scratch::<u32, f64>(diagonal.len()));
        let (matrix, stack) =
            (SparseColMatRef::new(ordering.upper.as_ref(), &values), MemStack::new(&mut memory));
        simplicial::factorize_simplicial_numeric_ldlt(
            &mut factor,
            matrix,
            Default::default(),
            &ordering.factor,
            stack,
        )
        .ok()?;
        let mut pivots =
            ordering.factor.col_ptr()[..diagonal.len()].iter().map(|&start| factor[start as usize]);
        pivots.all(|pivot| pivot > 0.0).then(|| Self::Symmetric(ordering.clone(), factor))
    }

    pub fn pivoted(diagonal: &[f64], entries: &[Entry]) -> Option<Self> {
        let mut triplets: Vec<_> =
            diagonal.iter().enumerate().map(|(bus, &value)| Triplet::new(bus, bus, value)).collect();
        for &Entry { ends: (from, to), value } in entries {
            triplets.extend([Triplet::new(from, to, value), Triplet::new(to, from, value)]);
        }
        let matrix = SparseColMat::try_new_from_triplets(diagonal.len(), diagonal.len(), &triplets).ok()?;
        Some(Self::Pivoted(Box::new(matrix.sp_lu().ok()?)))
    }

    pub fn is_definite(&self) -> bool {
        matches!(self, Self::Symmetric(..))
    }

    /// Replaces the right-hand side by the solution.
    pub fn solve(&self, values: &mut [f64]) {
        let size = values.len();
        match self {
            Self::Pivoted(factors) => {
                factors.solve_in_place(MatMut::from_column_major_slice_mut(values, size, 1))
            }
            Self::Symmetric(ordering, factor) => {
                let mut ordered = vec![0.0; size];
                ordering
                    .turns
                    .iter()
                    .zip(&*values)
                    .for_each(|(&turn, &value)| ordered[turn as usize] = value);
                substitute(&ordering.factor, factor, &mut ordered);
                ordering.turns.iter().zip(values).for_each(|(&turn, value)| *value = ordered[turn as usize]);
            }
        }
    }
}

/// Forward and back. Most right-hand sides are nearly empty, so the forward pass skips zeros.
fn substitute(pattern: &SymbolicSimplicialCholesky<u32>, factor: &[f64], values: &mut [f64]) {
    let column = |turn: usize| {
        let (start, end) = (pattern.col_ptr()[turn] as usize, pattern.col_ptr()[turn + 1] as usize);
        (factor[start], pattern.row_idx()[start + 1..end].iter().zip(&factor[start + 1..end]))
    };
    for turn in 0..values.len() {
        let value = values[turn];
        if value != 0.0 {
            let (pivot, below) = column(turn);
            below.for_each(|(&row, entry)| values[row as usize] -= entry * value);
            values[turn] = value / pivot;
        }
    }
    for turn in (0..values.len()).rev() {
        let known: f64 = column(turn).1.map(|(&row, entry)| entry * values[row as usize]).sum();
        values[turn] -= known;
    }
}
