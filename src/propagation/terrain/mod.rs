//! Ground heights from SRTM and GeoTIFF tiles.

mod cache;
mod copernicus;
mod digest;
mod download;
#[cfg(test)]
pub(crate) mod fixtures;
mod geotiff;
mod hgt;
mod horizon;
mod raster;
mod reader;
mod scan;
#[cfg(test)]
mod tests;
mod tile;
mod walk;
mod window;

use std::collections::BTreeSet;
use std::path::Path;

use foldhash::HashMap;
use rayon::prelude::*;

use crate::geometry::Position;
use crate::{Error, Result};
use cache::Cache;
pub(crate) use copernicus::Resolution;
pub(crate) use download::{Download, source_url};
use raster::{Format, Frame, Raster};
pub(crate) use reader::Reader;
pub(crate) use tile::{Edges, Tile};

/// A folder of tiles, to be shared between threads.
pub(crate) struct Terrain {
    /// The finest first.
    rasters: Vec<Raster>,
    /// The rasters that touch each square degree, in the same order.
    by_tile: HashMap<Tile, Vec<usize>>,
    cache: Cache,
    fits_in_cache: bool,
}

impl Terrain {
    /// Lists the tiles under a folder, or in one file. Heights are read when first needed.
    pub fn open(dir: &Path, cache_limit_bytes: usize) -> Result<Self> {
        let terrain = Self::open_or_empty(dir, cache_limit_bytes)?;
        if terrain.rasters.is_empty() {
            return Err(Error::reading(
                dir,
                "it holds no terrain tiles (.hgt, .hgt in a .zip, or .tif); `offaxis tiles --download` fetches them",
            ));
        }
        Ok(terrain)
    }

    /// The same, for a folder that may have no tiles yet.
    pub fn open_or_empty(dir: &Path, cache_limit_bytes: usize) -> Result<Self> {
        let mut rasters = scan::rasters(dir)?;
        rasters.sort_by(|a, b| a.grid.lat_step_deg.total_cmp(&b.grid.lat_step_deg));
        let mut by_tile = HashMap::<_, Vec<_>>::default();
        for (index, raster) in rasters.iter().enumerate() {
            for tile in raster.grid.tiles() {
                by_tile.entry(tile).or_default().push(index);
            }
        }
        let whole = |raster: &Raster| {
            raster.window_bytes(Frame {
                first: [0; 2],
                posts: raster.grid.posts,
            })
        };
        Ok(Self {
            fits_in_cache: rasters.iter().map(whole).fold(0, usize::saturating_add)
                <= cache_limit_bytes,
            rasters,
            by_tile,
            cache: Cache::new(cache_limit_bytes),
        })
    }

    /// One thread's view. It takes a lock only for a tile that is new to it, or no longer in memory.
    pub fn reader(&self) -> Reader<'_> {
        Reader::new(self)
    }

    /// Above sea level; `None` off the tiles or beside a void.
    pub fn height_m(&self, lat_deg: f64, lon_deg: f64) -> Result<Option<f64>> {
        self.reader().height_m(Position { lat_deg, lon_deg })
    }

    /// The same for many places. It takes them tile by tile, and gives them in that order. Where a
    /// file allows, it reads only the posts round each, so that the tiles need not cross the cache.
    pub fn heights_m(&self, mut places: Vec<Position>) -> Result<Vec<(Position, Option<f64>)>> {
        places.par_sort_by_cached_key(|&at| Tile::containing(at));
        let height_m = |reader: &mut Reader<'_>, at| {
            crate::interrupt::check()?;
            Ok((at, reader.height_m(at)?))
        };
        places
            .into_par_iter()
            .map_init(|| self.reader().post_by_post(), height_m)
            .collect()
    }

    /// Whether the cache could hold every tile at once.
    pub fn fits_in_cache(&self) -> bool {
        self.fits_in_cache
    }

    /// Whether some file covers the middle of this square degree.
    pub fn has(&self, tile: Tile) -> bool {
        self.covering(tile.centre()).next().is_some()
    }

    /// Whether a whole square degree is known to be sea, or has heights at least this close.
    fn fills(&self, tile: Tile, step_deg: f64) -> bool {
        let serves = |(_, raster): (_, &Raster)| {
            matches!(raster.format, Format::Sea) || raster.grid.lat_step_deg < 1.01 * step_deg
        };
        tile.probes().all(|at| self.covering(at).any(serves))
    }

    pub fn edges(&self) -> Edges {
        self.notice().map_or(Edges::Shared, |_| Edges::Borrowed)
    }

    /// What must go with anything made from these tiles: a line for each Copernicus set among them.
    pub fn notice(&self) -> Option<String> {
        let set =
            |raster: &Raster| Some(Resolution::of_name(raster.path.file_name()?.to_str()?)?.0);
        let sets = BTreeSet::from_iter(self.rasters.iter().filter_map(set));
        let notices = Vec::from_iter(sets.into_iter().map(Resolution::notice));
        (!notices.is_empty()).then(|| notices.join("\n"))
    }

    /// The same for copies of the same tiles, wherever they are.
    pub fn digest(&self) -> Result<String> {
        digest::of_files(self.rasters.iter().map(|raster| &*raster.path).collect())
    }

    /// The rasters that touch a square degree, the finest first, each with its index.
    fn touching(&self, tile: Tile) -> impl Iterator<Item = (usize, &Raster)> {
        self.by_tile
            .get(&tile)
            .into_iter()
            .flatten()
            .map(|&index| (index, &self.rasters[index]))
    }

    /// Those of them that cover a point.
    fn covering(&self, at: Position) -> impl Iterator<Item = (usize, &Raster)> {
        self.touching(Tile::containing(at))
            .filter(move |(_, raster)| raster.grid.covers(at))
    }
}
