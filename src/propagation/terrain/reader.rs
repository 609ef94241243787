//! Heights at points, for one thread.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Weak};

use foldhash::HashMap;

use super::cache::Key;
use super::raster::{Format, Grid, Spot};
use super::walk::Patch;
use super::window::Window;
use super::{Terrain, Tile, hgt};
use crate::geometry::Position;
use crate::propagation::bilinear;
use crate::{Error, Result};

/// Enough for the tiles around a corner. They stay in memory even if the cache lets them go.
const WINDOWS_IN_HAND: usize = 4;

pub(crate) struct Reader<'a> {
    pub(super) terrain: &'a Terrain,
    /// The most recently used first.
    in_hand: Vec<(Key, Arc<Window>)>,
    /// Finds a window that is still in memory without the cache's lock.
    seen: HashMap<Key, Weak<Window>>,
    /// Where the profile being read has got to.
    pub(super) patch: Option<Patch<'a>>,
    /// Present if single heights are read straight from their files.
    posts: Option<hgt::Posts>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(terrain: &'a Terrain) -> Self {
        Self {
            terrain,
            in_hand: Vec::new(),
            seen: HashMap::default(),
            patch: None,
            posts: None,
        }
    }

    pub(super) fn post_by_post(self) -> Self {
        Self {
            posts: Some(hgt::Posts::default()),
            ..self
        }
    }

    /// From the finest raster that knows it.
    pub fn height_m(&mut self, at: Position) -> Result<Option<f64>> {
        for (index, raster) in self.terrain.touching(Tile::containing(at)) {
            let (grid, mut height_m) = (&raster.grid, f64::NAN);
            let spot = grid.locate(at);
            if !grid.meets(spot, spot, 0.0) && grid.meets(spot, spot, grid.reach()) {
                height_m = self.across_seam(index, grid, spot)?;
            }
            if height_m.is_nan() && grid.meets(spot, spot, grid.margin) {
                height_m = self.own_m(index, grid, spot)?;
            }
            if !height_m.is_nan() {
                return Ok(Some(height_m));
            }
        }
        Ok(None)
    }

    /// For a spot just past a raster's last posts, where some of the cell's corners belong to its
    /// neighbours. Those may have another spacing, or be sea. NaN if one is missing.
    fn across_seam(&mut self, index: usize, grid: &Grid, [y, x]: Spot) -> Result<f64> {
        let mut corners_m = [f64::NAN; 4];
        let corners = [y.floor(), y.ceil()].map(|y| [[y, x.floor()], [y, x.ceil()]]);
        for (corner_m, &corner) in corners_m.iter_mut().zip(corners.as_flattened()) {
            if grid.meets(corner, corner, 0.0) {
                *corner_m = self.own_m(index, grid, corner)?;
                continue;
            }
            let at = grid.position(corner);
            for (index, raster) in self.terrain.covering(at) {
                if corner_m.is_nan() {
                    *corner_m = self.own_m(index, &raster.grid, raster.grid.locate(at))?;
                }
            }
        }
        Ok(bilinear(corners_m, y - y.floor(), x - x.floor()))
    }

    /// From one raster, whose outermost heights hold beyond themselves.
    fn own_m(&mut self, index: usize, grid: &Grid, spot: Spot) -> Result<f64> {
        let mut height_m = [f64::NAN];
        let raster = &self.terrain.rasters[index];
        if let (Some(posts), Format::Hgt(None)) = (&mut self.posts, &raster.format) {
            let square = posts
                .round(raster, spot)
                .map_err(|cause| Error::reading(&raster.path, cause))?;
            square.sample(spot, [0.0; 2], &mut height_m);
        } else {
            (self.window((index, grid.frame(spot)))?).sample(spot, [0.0; 2], &mut height_m);
        }
        Ok(height_m[0])
    }

    pub(super) fn window(&mut self, key: Key) -> Result<&Window> {
        match self.in_hand.iter().position(|(held, _)| *held == key) {
            Some(0) => {}
            Some(place) => self.in_hand[..=place].rotate_right(1),
            None => {
                self.in_hand.truncate(WINDOWS_IN_HAND - 1);
                let window = self.fetch(key)?;
                self.in_hand.insert(0, (key, window));
            }
        }
        Ok(&self.in_hand[0].1)
    }

    fn fetch(&mut self, key: Key) -> Result<Arc<Window>> {
        if let Some(window) = self.seen.get(&key).and_then(Weak::upgrade) {
            window.revisited.store(true, Relaxed);
            return Ok(window);
        }
        let window = self
            .terrain
            .cache
            .window(key, &self.terrain.rasters[key.0])?;
        self.seen.insert(key, Arc::downgrade(&window));
        Ok(window)
    }
}
