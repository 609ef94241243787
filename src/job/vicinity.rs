//! The ground near some positions, so that their sites can be found without grouping every station.

use crate::decide::SITE_M;
use crate::geometry::Position;

/// A step north is a little over [`SITE_M`]. So is one east, short of [`POLAR_DEG`].
const STEP_DEG: [f64; 2] = [1.0 / 1024.0, 1.0 / 256.0];
const _: () = assert!(SITE_M < 107.0);
/// Beyond this latitude a cell runs all the way round.
const POLAR_DEG: f64 = 70.0;
/// The side of a cell.
const CELL_STEPS: f64 = 4.0;
/// Cells share the bits of a table that fits in a processor's cache. That only adds to the ground.
const BITS: u32 = 22;

pub(super) struct Vicinity(Vec<u64>);

/// Its cell's word and bit.
#[inline(always)]
fn cell(Position { lat_deg, lon_deg }: Position) -> (usize, u64) {
    let [rows_in_deg, columns_in_deg] = STEP_DEG.map(|deg| 1.0 / (deg * CELL_STEPS));
    let row = ((lat_deg + 91.0) * rows_in_deg) as u32;
    let is_polar = (f64::from(row) / rows_in_deg - 91.0).abs() >= POLAR_DEG - 0.1;
    let column = ((lon_deg + 720.0) * columns_in_deg) as u32 % (360.0 * columns_in_deg) as u32;
    // Fibonacci hashing.
    let place =
        (row << 15 | if is_polar { 0 } else { column }).wrapping_mul(0x9e37_79b1) >> (32 - BITS);
    (place as usize / 64, 1 << (place % 64))
}

/// Every cell within so many steps, up to [`CELL_STEPS`].
fn cells_round(centre: Position, steps: f64) -> impl Iterator<Item = (usize, u64)> {
    (0..9).map(move |corner| {
        cell(Position {
            lat_deg: centre.lat_deg + f64::from(corner / 3 - 1) * steps * STEP_DEG[0],
            lon_deg: centre.lon_deg + f64::from(corner % 3 - 1) * steps * STEP_DEG[1],
        })
    })
}

impl Vicinity {
    pub fn new() -> Self {
        Self(vec![0; (1 << BITS) / 64])
    }

    /// With room for a short chain of neighbours.
    pub fn add(&mut self, position: Position) {
        cells_round(position, CELL_STEPS - 1.0).for_each(|(word, bit)| self.0[word] |= bit);
    }

    #[inline]
    pub fn holds(&self, position: Position) -> bool {
        let (word, bit) = cell(position);
        self.0[word] & bit != 0
    }

    /// Whether it holds all that is within [`SITE_M`] of there.
    pub fn surrounds(&self, position: Position) -> bool {
        cells_round(position, 1.0).all(|(word, bit)| self.0[word] & bit != 0)
    }
}
