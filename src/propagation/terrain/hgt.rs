//! SRTM `.hgt`: a square of big-endian 16-bit heights, north row first, placed by its file name.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

use zip::ZipArchive;

use super::Tile;
use super::raster::{Fault, Format, Frame, Grid, Raster, Spot};
use super::scan::extension;
use super::window::{Heights, Window};
use crate::table::Region;

pub(super) fn grid(name: &str, bytes: u64) -> Result<Grid, Fault> {
    let tile = Tile::named(name)
        .ok_or("its name must start with its south-west corner, as in N44W072.hgt")?;
    let side = [1201_u32, 3601].into_iter().find(|&side| 2 * u64::from(side).pow(2) == bytes).ok_or_else(|| {
        format!("it has {bytes} bytes, where an SRTM tile has 2884802 (3 arc-seconds) or 25934402 (1 arc-second)")
    })?;
    Ok(Grid::of_tile(tile, side - 1))
}

/// The tiles in an archive.
pub(super) fn zipped(path: &Path) -> Result<Vec<(Format, Grid)>, Fault> {
    let mut archive = open_archive(path)?;
    let mut tiles = Vec::new();
    for entry in 0..archive.len() {
        let file = archive.by_index_raw(entry)?;
        let inner_path = file.name()?;
        let name = inner_path.rsplit(['/', '\\']).next().unwrap_or_default();
        if extension(name).as_deref() == Some("hgt") {
            let grid = grid(name, file.size()).map_err(|fault| format!("{inner_path}: {fault}"))?;
            tiles.push((Format::Hgt(Some(entry)), grid));
        }
    }
    Ok(tiles)
}

/// From the file itself, or from an entry of it if it is an archive.
pub(super) fn read(path: &Path, entry: Option<usize>, frame: Frame) -> Result<Vec<i16>, Fault> {
    match entry {
        Some(entry) => decode(open_archive(path)?.by_index(entry)?, frame),
        None => decode(File::open(path)?, frame),
    }
}

/// Reads a few posts at a time from files that are not zipped, and keeps the latest one open.
#[derive(Default)]
pub(super) struct Posts(Option<(PathBuf, Region)>);

impl Posts {
    /// The four nearest to a spot.
    pub fn round(
        &mut self,
        Raster { path, grid, .. }: &Raster,
        spot: Spot,
    ) -> Result<Window, Fault> {
        let (_, file) = match &mut self.0 {
            Some(open) if open.0.as_os_str() == path.as_os_str() => open,
            other => other.insert((path.clone(), Region::whole(File::open(path)?)?)),
        };
        let frame = Grid {
            window_steps: 1,
            ..*grid
        }
        .frame(spot);
        let two = |row: u32| file.within(2 * u64::from(row * grid.posts[1] + frame.first[1]), 4);
        let rows = two(frame.first[0])?.chain(two(frame.first[0] + 1)?);
        Ok(Window::new(
            grid,
            frame,
            Heights::Whole(decode(rows, frame)?),
        ))
    }
}

fn open_archive(path: &Path) -> Result<ZipArchive<BufReader<File>>, Fault> {
    Ok(ZipArchive::new(BufReader::new(File::open(path)?))?)
}

fn decode(mut source: impl Read, frame: Frame) -> Result<Vec<i16>, Fault> {
    let mut heights_m = vec![0_i16; frame.len()];
    source.read_exact(bytemuck::cast_slice_mut(&mut heights_m))?;
    // An archive's checksum is tested only on reaching its end.
    if source.read(&mut [0])? != 0 {
        return Err("it is longer than a tile".into());
    }
    for height_m in &mut heights_m {
        *height_m = i16::from_be(*height_m);
    }
    Ok(heights_m)
}
