//! The vector kernel: one anchor against sixteen stations at a time, in single precision.
//!
//! It is written once, and compiled for AVX-512, AVX2, SSE, NEON and plain scalar code. The
//! processor is asked at run time which to use.

mod antenna;
mod arc;
mod bound;
mod doubt;
mod math;
mod measured;
mod path;
mod sieve;
mod step;
mod store;

use std::cell::OnceCell;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, mask32x16, u32x16};
use smallvec::SmallVec;

use self::antenna::{Angles, Leaving, WorstGains, angles, worst_gains};
pub(super) use self::bound::Rules;
pub(super) use self::math::load;
use self::math::{Floats, bits, lanes, load3, log10, select3, splat, unit};
use self::path::{Paths, Sphere};
pub(super) use self::sieve::Sieve;
use self::step::Step;
use self::store::{Finished, store};
use super::Options;
use super::block::{Block, LANES, Lanes, Mask, OWN_FLAGS, Put, Sites, lanes_of};
use super::budget::{Terms, free_space_loss_db};
use super::sweep::Sweep;
use crate::antenna::polarization_isolation_db;
use crate::result::{
    Case, Dropped, Evidence, Filter, Flags, OUTER_SHARE, Row, Rows, Verdict, Wanting,
};
use crate::station::{Aim, Polarization, Station};

const STEPS_AT_ONCE: usize = 12;

/// One station, spread over every lane.
#[derive(Default)]
pub(super) struct Anchor {
    pub block: Block,
    /// For the few pairs that need double precision.
    aim: OnceCell<Aim>,
}

impl Anchor {
    pub fn new(anchors: &Block, lane: usize) -> Box<Self> {
        let mut anchor = Box::<Self>::default();
        anchor.block.put::<LANES>(0, anchors, lane);
        anchor
    }
}

struct Context<'a> {
    anchor: &'a Anchor,
    anchor_end: usize,
    /// The transmitters, then the receivers.
    sides: [&'a [&'a Station]; 2],
    options: &'a Options,
    sphere: Sphere,
    reach_km: f32,
    guard_mhz: f64,
    case: Case,
    filter: Filter,
}

/// Appends the rows of one anchor with these blocks of the swept side.
pub(super) fn run(
    level: Level,
    sweep: &Sweep<'_>,
    anchor: &Anchor,
    blocks: &[&Block],
    options: &Options,
    rows: &mut Rows,
) {
    let context = Context {
        anchor,
        anchor_end: sweep.anchor_end,
        sides: [0, 1].map(|end| &sweep.sides[end].stations[..]),
        options,
        sphere: Sphere::new(options.k_factor),
        reach_km: options.max_distance_km as f32,
        guard_mhz: options.guard_mhz,
        case: sweep.case,
        filter: options.filter(),
    };

    dispatch!(level, simd => {
        // Each stage is a long chain of roots and divisions. Taking a few steps through one stage
        // at a time lets the processor overlap their chains.
        let mut steps = SmallVec::<[_; STEPS_AT_ONCE]>::new();
        let mut offaxis = SmallVec::<[_; 2 * STEPS_AT_ONCE]>::new();
        let mut finished = SmallVec::<[_; STEPS_AT_ONCE]>::new();
        for blocks in blocks.chunks(STEPS_AT_ONCE) {
            steps.clear();
            offaxis.clear();
            finished.clear();
            for &block in blocks {
                let mut ends = [block; 2];
                ends[sweep.anchor_end] = &anchor.block;
                if let Some(step) = Step::new(simd, ends, &context) {
                    steps.push((block, step));
                }
            }
            for (_, step) in &steps {
                for (block, leaving) in step.ends.iter().zip(&step.leaving) {
                    offaxis.push(angles(simd, block, leaving, step.live));
                }
            }
            for ((block, step), angles) in steps.iter().zip(offaxis.as_chunks().0) {
                if let Some(done) = finish(simd, step, angles, &context, rows) {
                    sweep.swept().note_written(block, done.kept);
                    finished.push(done);
                }
            }
            store(simd, &finished, rows);
        }
    });
}

/// Points the `links` among a block's antennas along the direct rays to their far ends.
pub(super) fn aim_at_far_ends(
    own: &Sites,
    far: &Sites,
    links: Mask,
    k_factor: f64,
    boresight: &mut [Lanes; 3],
) {
    dispatch!(Level::new(), simd => {
        let paths = Paths::between(simd, [own, far]);
        let [slope, _] = paths.direct(simd, [own, far], Sphere::new(k_factor));
        let [x, y, z] = select3(lanes(simd, links), unit(paths.leaving(simd, 0, own, slope).0), load3(simd, boresight));
        *boresight = [Lanes(x.to_array()), Lanes(y.to_array()), Lanes(z.to_array())];
    });
}

/// `None` if no lane makes a row.
#[cfg_attr(not(debug_assertions), inline(always))]
fn finish<S: Simd>(
    simd: S,
    step: &Step<'_, S>,
    angles: &[Angles<S>; 2],
    context: &Context<'_>,
    rows: &mut Rows,
) -> Option<Finished<S>> {
    let &Step {
        ends: [tx, rx],
        paired,
        live,
        in_sight,
        freq_mhz,
        overlap_mhz,
        distance_km,
        slant_km2,
        ref leaving,
    } = step;
    let co_sited = lanes(simd, paired & !live);
    let sent = worst_gains(simd, step, 0, &angles[0], context);
    let heard = worst_gains(simd, step, 1, &angles[1], context);
    let polarization_db = isolation_db(simd, opposite([tx, rx]) & live, &sent, &heard);

    let loss_db = free_space_loss_db::<_, f32>(log10(freq_mhz * freq_mhz * slant_km2));
    // Adding this makes a co-sited pair's measure null, and changes no other.
    let void = co_sited.select(splat(simd, f32::NAN), splat(simd, 0.0));
    let budget = Terms {
        psd_dbw_mhz: load(simd, &tx.terms.level_dbw_mhz),
        gains_dbi: [sent.gain_dbi + void, heard.gain_dbi],
        polarization_db,
        path_loss_db: loss_db,
        noise_at_antenna_dbw_mhz: load(simd, &rx.terms.level_dbw_mhz),
        limit_db: load(simd, &rx.terms.limit_db),
    }
    .budget();
    let near_field = distance_km
        .simd_lt(load(simd, &tx.terms.near_field_km).max(load(simd, &rx.terms.near_field_km)));
    let mut evidence = Evidence {
        too_near: bits(co_sited | near_field),
        no_margin: bits(budget.margin_db.is_nan()),
        fails_long_term: bits(budget.margin_db.simd_lt(0.0)),
        ..Evidence::default()
    };
    let passing = paired & evidence.verdicts()[Verdict::Cleared as usize];
    let spare_db = budget.margin_db + sent.gain_dbi + heard.gain_dbi - polarization_db;
    let mut flags;
    (evidence.doubtful, flags) = doubt::doubtful(
        simd,
        step,
        angles,
        (passing, spare_db),
        context,
        &mut rows.advice,
    );
    let [not_cleared, unjudged, cleared] = evidence.verdicts();
    let outer = bits(distance_km.simd_gt(context.reach_km * OUTER_SHARE as f32));
    rows.advice.not_cleared_in_outer_tenth +=
        u64::from((paired & outer & not_cleared).count_ones());
    let wanting = paired & evidence.no_margin & !evidence.too_near;
    if wanting != 0 {
        let no_power = bits(load(simd, &tx.terms.level_dbw_mhz).is_nan());
        let no_noise = bits(load(simd, &rx.terms.level_dbw_mhz).is_nan());
        for (lacks, lanes) in [
            ([true, false], !no_noise),
            ([false, true], !no_power),
            ([true, true], no_power & no_noise),
        ] {
            let columns = Wanting::levels(context.case.services(), lacks);
            rows.advice
                .count(columns, (wanting & lanes).count_ones().into());
        }
    }
    let quiet = bits(budget.i_over_n_db.simd_lt(context.filter.least_i_over_n_db));
    let kept = paired & context.filter.keeps(evidence, quiet);
    rows.dropped.add(Dropped {
        pairs: (paired & !kept).count_ones().into(),
        not_cleared: (paired & !kept & not_cleared).count_ones().into(),
    });
    if kept == 0 {
        return None;
    }

    let [
        tx_azimuth_deg,
        tx_elevation_deg,
        tx_offaxis_deg,
        tx_gain_dbi,
        tx_discrimination_db,
        tx_xpol_gain_dbi,
    ] = end_measures(simd, tx, &leaving[0], &sent, void);
    let [
        rx_azimuth_deg,
        rx_elevation_deg,
        rx_offaxis_deg,
        rx_gain_dbi,
        rx_discrimination_db,
        rx_xpol_gain_dbi,
    ] = end_measures(simd, rx, &leaving[1], &heard, void);
    for (place, flag) in OWN_FLAGS.into_iter().enumerate() {
        flags |= when(
            simd,
            lanes(simd, tx.masks.flagged[place] | rx.masks.flagged[place]),
            flag.0,
        );
    }
    flags |= when(simd, co_sited, Flags::CO_SITED.0)
        | when(simd, near_field, Flags::NEAR_FIELD.0)
        | when(
            simd,
            lanes(simd, sent.main_lobe & live),
            Flags::TX_MAIN_LOBE.0,
        )
        | when(
            simd,
            lanes(simd, heard.main_lobe & live),
            Flags::RX_MAIN_LOBE.0,
        );
    // For the columns of P.452, which are not stored.
    let absent = splat(simd, f32::NAN);
    let row = Row {
        case: u32x16::splat(simd, context.case as u32),
        tx_id: u32x16::load_array_ref(simd, &tx.codes),
        rx_id: u32x16::load_array_ref(simd, &rx.codes),
        freq_mhz,
        overlap_mhz,
        distance_km,
        line_of_sight: when(simd, in_sight, 1),
        tx_azimuth_deg,
        tx_elevation_deg,
        tx_offaxis_deg,
        tx_gain_dbi,
        tx_discrimination_db,
        tx_xpol_gain_dbi,
        rx_azimuth_deg,
        rx_elevation_deg,
        rx_offaxis_deg,
        rx_gain_dbi,
        rx_discrimination_db,
        rx_xpol_gain_dbi,
        discrimination_db: tx_discrimination_db + rx_discrimination_db,
        polarization_db,
        free_space_loss_db: loss_db + void,
        i_over_n_db: budget.i_over_n_db,
        required_loss_db: budget.required_loss_db,
        margin_db: budget.margin_db,
        flags,
        path_loss_db: absent,
        propagation: u32x16::splat(simd, Row::NO_LABEL),
        short_term_loss_db: absent,
        short_term_i_over_n_db: absent,
        short_term_margin_db: absent,
        verdict: when(simd, lanes(simd, not_cleared), Verdict::NotCleared as u32)
            | when(simd, lanes(simd, unjudged), Verdict::Unjudged as u32)
            | when(simd, lanes(simd, cleared), Verdict::Cleared as u32),
    };
    Some(Finished {
        kept,
        words: row.into_words(),
    })
}

/// Azimuth, elevation, off-axis angle, gain, discrimination and cross-polar gain.
#[cfg_attr(not(debug_assertions), inline(always))]
fn end_measures<S: Simd>(
    simd: S,
    block: &Block,
    leaving: &Leaving<S>,
    worst_gains: &WorstGains<S>,
    void: Floats<S>,
) -> [Floats<S>; 6] {
    let elevation_deg = match worst_gains.elevation_deg {
        Some(raised_deg) => raised_deg,
        None => leaving.elevation_deg(simd),
    };
    let gain_dbi = worst_gains.gain_dbi + void;
    let discrimination_db = load(simd, &block.terms.max_gain_dbi) - gain_dbi;
    [
        leaving.azimuth_deg(simd) + void,
        elevation_deg + void,
        worst_gains.offaxis_deg + void,
        gain_dbi,
        discrimination_db,
        worst_gains.xpol_dbi + void,
    ]
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn when<S: Simd>(simd: S, mask: mask32x16<S>, value: u32) -> u32x16<S> {
    mask.select(u32x16::splat(simd, value), u32x16::splat(simd, 0))
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn opposite([tx, rx]: [&Block; 2]) -> Mask {
    let both = |sent: Polarization| {
        tx.masks.polarized[sent as usize] & rx.masks.polarized[sent.opposite() as usize]
    };
    both(Polarization::Horizontal)
        | both(Polarization::Vertical)
        | both(Polarization::Left)
        | both(Polarization::Right)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn isolation_db<S: Simd>(
    simd: S,
    opposite: Mask,
    sent: &WorstGains<S>,
    heard: &WorstGains<S>,
) -> Floats<S> {
    // With no cross-polar gain at either end there is no isolation, and that is nearly every pair.
    let earning = opposite & !bits(sent.xpol_dbi.is_nan() & heard.xpol_dbi.is_nan());
    if earning == 0 {
        return splat(simd, 0.0);
    }
    let gains = [
        sent.gain_dbi.to_array(),
        sent.xpol_dbi.to_array(),
        heard.gain_dbi.to_array(),
        heard.xpol_dbi.to_array(),
    ];
    let mut isolation_db = [0.0; LANES];
    for lane in lanes_of(earning) {
        let [sent, sent_xpol, heard, heard_xpol] = gains.map(|gains| f64::from(gains[lane]));
        let known = |xpol_dbi: f64| (!xpol_dbi.is_nan()).then_some(xpol_dbi);
        isolation_db[lane] =
            polarization_isolation_db(sent, known(sent_xpol), heard, known(heard_xpol)) as f32;
    }
    isolation_db.simd_into(simd)
}
