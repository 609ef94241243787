//! Which blanks hold a pair back, and values of them at which it fails.

use super::sheet::{Section, figure};
use super::{END_TITLES, ENDS};
use crate::Result;
use crate::geometry::Path;
use crate::result::Verdict;
use crate::screen::{Options, Pair, StudyWorker};
use crate::station::{Blank, Blanks, Ranges};

/// The search gives up after this many parts of the ranges.
const MOST_TRIES: u32 = 20_000;

/// A blank of one end.
type Culprit = (usize, Blank);

/// A sentence on each finding, and the section that gives the figures.
pub(super) fn findings(pair: &Pair<'_>, options: &Options) -> Result<(Vec<String>, Section)> {
    let all = Vec::from_iter(
        (0..2).flat_map(|end| pair.culprits[end].iter().map(move |blank| (end, blank))),
    );
    let mut worker = options.worker();
    let mut found = Vec::new();
    for &culprit in &all {
        found.extend(failing_values(pair, &[culprit], options, worker.as_mut())?);
    }
    if found.is_empty() && all.len() > 1 {
        found.extend(failing_values(pair, &all, options, worker.as_mut())?);
    }
    let named = |(end, blank): Culprit| {
        format!(
            "the {}'s {}",
            END_TITLES[end].to_lowercase(),
            blank.column()
        )
    };
    let mut section = Section::new("Blanks", "");
    let mut sentences = Vec::new();
    for values in &found {
        let at = |&(culprit, value): &(Culprit, f64)| {
            format!("{} is {}", named(culprit), figure(value, 2))
        };
        let sentence = format!(
            "it fails if {}",
            Vec::from_iter(values.iter().map(at)).join(" and ")
        );
        for &((end, blank), value) in values {
            let [least, most] = blank
                .range(pair.stations[end].service())
                .map(|limit| figure(limit, 0));
            let working = format!(
                "{} is blank, and could be from {least} to {most}",
                named((end, blank))
            );
            section.add(
                &format!("{}_fails_at_{}", ENDS[end], blank.column()),
                "Fails at",
                value,
                working,
            );
        }
        sentences.push(sentence);
    }
    if found.is_empty() && !all.is_empty() {
        let names = Vec::from_iter(all.into_iter().map(named)).join(" and ");
        sentences.push(format!(
            "without {names} a failure cannot be ruled out, though no failing value was found"
        ));
    }
    Ok((sentences, section))
}

/// The lowest values that fail. It halves the ranges, passing over each part that the bound clears,
/// so a narrow beam is not stepped over.
fn failing_values(
    pair: &Pair<'_>,
    culprits: &[Culprit],
    options: &Options,
    mut worker: Option<&mut StudyWorker<'_>>,
) -> Result<Option<Vec<(Culprit, f64)>>> {
    let open = |end: usize| {
        culprits.iter().fold(Blanks::NONE, |open, &(own, blank)| {
            open.with(blank, own == end)
        })
    };
    let whole = [0, 1].map(|end| pair.stations[end].ranges(open(end)));
    // Whole metres, or hundredths of a degree. Several at once are searched more coarsely.
    let coarseness = 20_f64.powi(culprits.len() as i32 - 1).min(100.0);
    let step = |blank| coarseness * if blank == Blank::Elevation { 0.01 } else { 1.0 };
    let steps = |ranges: &[Ranges; 2], (end, blank): Culprit| {
        let [least, most] = ranges[end].of(blank);
        ((most - least) / step(blank)).round()
    };
    let mut parts = vec![whole];
    for _ in 0..MOST_TRIES {
        let Some(ranges) = parts.pop() else { break };
        if pair
            .doubt(options)
            .least_margin_db(&ranges, worker.as_deref_mut())?
            >= 0.0
        {
            continue;
        }
        let widest = culprits
            .iter()
            .copied()
            .max_by(|&a, &b| steps(&ranges, a).total_cmp(&steps(&ranges, b)));
        if let Some((end, blank)) = widest.filter(|&culprit| steps(&ranges, culprit) >= 1.0) {
            let [least, most] = ranges[end].of(blank);
            let middle = least + (steps(&ranges, (end, blank)) / 2.0).ceil() * step(blank);
            for half in [
                [middle.min(most), most],
                [least, (middle - step(blank)).max(least)],
            ] {
                let mut part = ranges;
                part[end].0[blank as usize] = half;
                parts.push(part);
            }
            continue;
        }
        let [tx, rx] = [0, 1].map(|end| pair.stations[end].filled_in(&ranges[end]));
        let path = Path::between([&tx.site, &rx.site], options.k_factor);
        if Pair::new([&tx, &rx], path, options, worker.as_deref_mut())?.verdict()
            == Verdict::NotCleared
        {
            let value = |&(end, blank): &Culprit| {
                (
                    (end, blank),
                    (ranges[end].of(blank)[0] * 100.0).round() / 100.0,
                )
            };
            return Ok(Some(culprits.iter().map(value).collect()));
        }
    }
    Ok(None)
}
