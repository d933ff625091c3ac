/// The mean of some points, and how many they are.
#[derive(Debug, Clone)]
pub(crate) struct Centroid {
    pub mean: Vec<f64>,
    pub size: f64,
}

impl Centroid {
    pub fn empty(dimensions: usize) -> Self {
        Self { mean: vec![0.0; dimensions], size: 0.0 }
    }

    pub fn of_point(point: &[f64]) -> Self {
        Self { mean: point.to_vec(), size: 1.0 }
    }

    pub fn of_points<'a>(points: impl IntoIterator<Item = &'a [f64]>) -> Self {
        let mut points = points.into_iter();
        let mut centroid = points.next().map_or(Self::empty(0), Self::of_point);
        points.for_each(|point| centroid.add(point, 1.0));
        centroid
    }

    /// Adds a point `count` times; a negative count takes it out again.
    pub fn add(&mut self, point: &[f64], count: f64) {
        self.size += count;
        let share = count / self.size;
        for (mean, value) in self.mean.iter_mut().zip(point) {
            *mean += share * (value - *mean);
        }
    }

    /// Ward's criterion: how much the sum of squared errors grows if `count` copies of the point join.
    pub fn joining_cost(&self, point: &[f64], count: f64) -> f64 {
        self.size * count / (self.size + count) * squared_distance(&self.mean, point)
    }
}

/// Compares as many coordinates as the shorter point has.
pub(crate) fn squared_distance(first: &[f64], second: &[f64]) -> f64 {
    // Separate running sums let the compiler use vector instructions.
    const LANES: usize = 8;
    let length = first.len().min(second.len());
    let (first_blocks, first_rest) = first[..length].as_chunks::<LANES>();
    let (second_blocks, second_rest) = second[..length].as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for (left, right) in first_blocks.iter().zip(second_blocks) {
        for lane in 0..LANES {
            sums[lane] += (left[lane] - right[lane]) * (left[lane] - right[lane]);
        }
    }
    let rest: f64 =
        first_rest.iter().zip(second_rest).map(|(left, right)| (left - right) * (left - right)).sum();
    sums.iter().sum::<f64>() + rest
}

/// The item of least cost, with that cost; the first one in a tie.
pub(crate) fn cheapest<T>(options: impl IntoIterator<Item = (T, f64)>) -> Option<(T, f64)> {
    options.into_iter().reduce(|best, option| if option.1 < best.1 { option } else { best })
}
