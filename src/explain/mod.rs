//! One pair as a case sheet. Every figure is read from the [`Pair`] that `run` would write; this
//! folder adds only the working.

mod antenna;
mod blanks;
mod budget;
mod choice;
mod formula;
mod path;
mod plot;
mod pointing;
mod propagation;
mod record;
mod sheet;

pub(crate) use choice::choose;
pub(crate) use record::{Record, Rereader};
pub(crate) use sheet::Sheet;

use crate::Result;
use crate::antenna::Role;
use crate::plot::Chart;
use crate::result::{Case, Flags, Verdict};
use crate::screen::{Options, Pair, Unpaired};
use sheet::figure;

/// What starts the names of each end's figures.
const ENDS: [&str; 2] = ["tx", "rx"];
const END_TITLES: [&str; 2] = ["Transmitter", "Receiver"];

/// The sheet, and the path's profile if there is a path. `records` are `[tx, rx]`.
pub(crate) fn explain(
    records: [Record<'_>; 2],
    options: &Options,
) -> Result<(Sheet, Option<Chart>)> {
    let case = Case::between(records[0].service, records[1].service);
    let mut sheet = Sheet::new(case, &records);
    let [Some(tx), Some(rx)] = records.each_ref().map(|record| record.station) else {
        let lost = &records[usize::from(records[0].station.is_some())];
        let why = format!("the record of {} is rejected", lost.id);
        sheet.conclude_unpaired("rejected", &why);
        return Ok((sheet, None));
    };
    let path = match Pair::path([tx, rx], options) {
        Ok(path) => path,
        Err(reason) => {
            let (code, why) = why_unpaired(reason, &records, options);
            sheet.conclude_unpaired(code, &why);
            return Ok((sheet, None));
        }
    };
    let mut worker = options.worker();
    let pair = Pair::new([tx, rx], path, options, worker.as_mut())?;
    let (held_back, blanks) = blanks::findings(&pair, options)?;
    sheet.conclude(
        pair.verdict().name(),
        &conclusion(&pair, &held_back),
        pair.flags.text(),
    );
    sheet.cautions = cautions(&pair, case);

    sheet.sections.push(path::section(&pair, options));
    for (end, record) in records.iter().enumerate() {
        sheet
            .sections
            .push(antenna::section(&pair, end, record, options));
    }
    let profile = worker.as_ref().map(|worker| worker.surveyor.profile());
    sheet
        .sections
        .extend(propagation::sections(&pair, profile, options));
    sheet.sections.extend(budget::sections(&pair, options));
    sheet.sections.push(blanks);

    let chart = pair.ends.map(|_| plot::chart(&pair, profile, options));
    Ok((sheet, chart))
}

fn why_unpaired(
    reason: Unpaired,
    [tx, rx]: &[Record<'_>; 2],
    options: &Options,
) -> (&'static str, String) {
    match reason {
        Unpaired::SameRecord => ("same_record", "a record is never paired with itself".into()),
        Unpaired::SameLink => (
            "same_link",
            "they share a link_id, so they are the ends of one link".into(),
        ),
        Unpaired::Direction(Role::Tx) => ("direction", format!("{} only receives", tx.id)),
        Unpaired::Direction(Role::Rx) => ("direction", format!("{} only transmits", rx.id)),
        Unpaired::Band { gap_mhz } => (
            "band",
            format!(
                "their bands do not overlap; the gap is {} MHz, and --guard-mhz is {}",
                figure(gap_mhz, 6),
                options.guard_mhz
            ),
        ),
        Unpaired::Distance { distance_km } => (
            "distance",
            format!(
                "they are {distance_km:.3} km apart, and --max-distance-km is {}",
                options.max_distance_km
            ),
        ),
    }
}

fn conclusion(pair: &Pair<'_>, held_back: &[String]) -> String {
    let mut margins = format!("a margin of {:.2} dB", pair.budget.margin_db);
    if let Some((_, short_term)) = pair.short_term() {
        margins += &format!(" and a short-term margin of {:.2} dB", short_term.margin_db);
    }
    let [tx, rx] = pair.stations;
    let words = pair.verdict().words();
    match pair.verdict() {
        Verdict::Cleared | Verdict::NotCleared => format!("{words}, with {margins}"),
        Verdict::Unjudged if !held_back.is_empty() => format!(
            "{words}: it has {margins}, but {}",
            held_back.join(", and ")
        ),
        Verdict::Unjudged => {
            let reasons = [
                (
                    pair.flags.any_of(Flags::CO_SITED),
                    "the antennas are less than 1 m apart",
                ),
                (
                    pair.flags.any_of(Flags::NEAR_FIELD),
                    "one antenna is in the other's near field",
                ),
                (
                    tx.psd_dbw_mhz.get().is_none(),
                    "the transmitter has no psd_dbw_mhz",
                ),
                (
                    rx.noise_temp_k.get().is_none(),
                    "the receiver has no noise_temp_k",
                ),
            ];
            let why = holding(reasons).collect::<Vec<_>>().join("; ");
            format!("{words}: {why}")
        }
    }
}

fn cautions(pair: &Pair<'_>, case: Case) -> Vec<String> {
    let flagged = |flag| pair.flags.any_of(flag);
    let cautions = [
        (
            flagged(Flags::GROUND_UNKNOWN),
            "ground_unknown: a ground height is missing, so the elevations may be wrong",
        ),
        (
            flagged(Flags::POINTING_UNKNOWN),
            "pointing_unknown: a link has no direction, so it is aimed at the other station and earns no isolation",
        ),
        (
            flagged(Flags::TYPICAL),
            "typical: the receiver's noise or short-term criterion is from Appendix 7, not from its filing",
        ),
        (
            flagged(Flags::TERRAIN_UNKNOWN),
            "terrain_unknown: the tiles miss part of the path, so loss and gains are the worst possible",
        ),
        (
            flagged(Flags::TX_MAIN_LOBE),
            "tx_main_lobe: the transmitter's gain is from a main lobe that its pattern leaves undefined",
        ),
        (
            flagged(Flags::RX_MAIN_LOBE),
            "rx_main_lobe: the receiver's gain is from a main lobe that its pattern leaves undefined",
        ),
    ];
    let mut cautions: Vec<_> = holding(cautions).map(String::from).collect();
    if !Options::default().cases.contains(&case) {
        cautions.push(format!("`run` writes this pair only with --cases {case}"));
    }
    cautions
}

/// The statements that are true.
fn holding<const N: usize>(statements: [(bool, &str); N]) -> impl Iterator<Item = &str> {
    statements
        .into_iter()
        .filter_map(|(holds, text)| holds.then_some(text))
}
