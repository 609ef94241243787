//! Steps done one [`Pair`] at a time, with all the pairs between two places in a row so that they
//! share one path.

use std::cell::OnceCell;

use super::block::{LANES, Mask};
use super::index::Hit;
use super::pair::ROLES;
use super::side::Side;
use super::sweep::Sweep;
use super::{Options, Pair, StudyWorker};
use crate::Result;
use crate::geometry::{Path, Site};
use crate::result::Rows;
use crate::station::{Aim, Station};

struct Member<'a> {
    station: &'a Station,
    code: u32,
    /// An anchor's own lane, or the lanes of the anchors that a swept station meets.
    anchors: Mask,
    aim: OnceCell<Box<Aim>>,
}

fn members<'a>(
    side: &Side<'a>,
    block: usize,
    anchors: impl Fn(usize) -> Mask,
) -> impl Iterator<Item = Member<'a>> {
    (side.members(block).iter().enumerate()).map(move |(lane, &station)| Member {
        station,
        code: (block * LANES + lane) as u32,
        anchors: anchors(lane),
        aim: OnceCell::new(),
    })
}

fn places<'a, 'b>(members: &'b [Member<'a>]) -> Vec<&'b [Member<'a>]> {
    let together =
        |a: &Member<'_>, b: &Member<'_>| a.station.site.position == b.station.site.position;
    members.chunk_by(together).collect()
}

/// On a plain grid of degrees. It is never NaN, whose sign would depend on the processor.
fn bearing_tangent(from: &Member<'_>, to: &Member<'_>) -> f64 {
    let [from, to] = [from, to].map(|end| end.station.site.position);
    (to.lon_deg - from.lon_deg) / (to.lat_deg - from.lat_deg + f64::MIN_POSITIVE)
}

/// The anchors of one block against batches of what the index found for them.
pub(super) fn run<'a>(
    sweep: &Sweep<'_>,
    block: usize,
    batches: impl Iterator<Item = &'a [Hit]>,
    options: &Options,
    mut worker: Option<&mut StudyWorker<'_>>,
    rows: &mut Rows,
) -> Result<()> {
    let anchors = Vec::from_iter(members(sweep.anchors(), block, |lane| 1 << lane));
    let mut latest: Option<([Site; 2], Path)> = None;
    let mut add = |mut ends: [&Member<'_>; 2]| -> Result<()> {
        ends.swap(0, sweep.anchor_end);
        let stations = ends.map(|end| end.station);
        let between = |sites: [&Site; 2]| {
            latest.take_if(|(known, _)| known.each_ref() != sites);
            let mut solve = || match worker.as_deref_mut() {
                Some(worker) => {
                    let geodesic = worker.surveyor.geodesic(sites.map(|site| site.position));
                    Path::along(geodesic, sites, options.k_factor)
                }
                None => Path::between(sites, options.k_factor),
            };
            latest
                .get_or_insert_with(|| (sites.map(|site| *site), solve()))
                .1
        };
        let Ok(path) = Pair::path_by(stations, options, between) else {
            return Ok(());
        };
        let aims = [0, 1].map(|end| {
            let new = || Box::new(Aim::new(stations[end], ROLES[end], options.k_factor));
            Some(&**ends[end].aim.get_or_init(new))
        });
        // A pair is large, so it stays where it is made.
        let mut made = Pair::nominal(stations, aims, path, options, worker.as_deref_mut());
        let Ok(pair) = &mut made else {
            return made.map(drop);
        };
        pair.weigh_blanks(aims, options, worker.as_deref_mut())?;
        if pair.add_to(rows, ends.map(|end| end.code), options) {
            for (side, end) in sweep.sides.iter().zip(ends) {
                side.note(end.code);
            }
        }
        Ok(())
    };
    for batch in batches {
        let swept = |hit: &'a Hit| members(sweep.swept(), hit.block as usize, |_| hit.anchors);
        let swept = Vec::from_iter(batch.iter().flat_map(swept));
        let (masts, mut fan) = (places(&swept), Vec::new());
        for site in places(&anchors) {
            // In order of bearing, a path finds most of its ground still in the processor's cache.
            let lanes = site.iter().fold(0, |lanes, anchor| lanes | anchor.anchors);
            let met = masts
                .iter()
                .filter(|mast| mast.iter().any(|other| other.anchors & lanes != 0));
            fan.extend(met.map(|&mast| (bearing_tangent(&site[0], &mast[0]), mast)));
            fan.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (_, mast) in fan.drain(..) {
                for other in mast {
                    let mut met = site
                        .iter()
                        .filter(|anchor| other.anchors & anchor.anchors != 0);
                    met.try_for_each(|anchor| add([anchor, other]))?;
                }
            }
        }
    }
    Ok(())
}
