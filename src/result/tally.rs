//! Counting what a run found.

use super::{Advice, Case, Column, Flags, Rows, Verdict, deciding_margin_db};
use crate::output::parquet::Labels;
use crate::sift::places_where;

const WORST_KEPT: usize = 5;

/// The pairs that a filter kept out of a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Dropped {
    pub pairs: u64,
    pub not_cleared: u64,
}

impl Dropped {
    /// For a Parquet footer.
    pub(super) const KEYS: [&str; 2] = ["offaxis.dropped", "offaxis.dropped_not_cleared"];

    #[inline(always)]
    pub fn add(&mut self, other: Self) {
        self.pairs += other.pairs;
        self.not_cleared += other.not_cleared;
    }

    pub fn key_values(self) -> [(String, String); 2] {
        let counts = [self.pairs, self.not_cleared];
        [0, 1].map(|place| (Self::KEYS[place].to_owned(), counts[place].to_string()))
    }

    /// A sentence, if any of them is not cleared.
    pub fn warning(self) -> Option<String> {
        let pairs = crate::words::counted(self.not_cleared, "pair");
        let verb = if self.not_cleared == 1 { "is" } else { "are" };
        (self.not_cleared > 0)
            .then(|| format!("The run's filter left out {pairs} that {verb} not cleared."))
    }
}

#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Worst {
    pub case: String,
    pub tx_id: String,
    pub rx_id: String,
    pub distance_km: f32,
    pub i_over_n_db: f32,
    pub margin_db: f32,
}

/// Of the rows written.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Tally {
    /// In the order of [`Case::ALL`].
    pub by_case: [u64; Case::ALL.len()],
    pub not_cleared: u64,
    pub unjudged: u64,
    pub terrain_unknown: u64,
    /// The few pairs not cleared with the lowest margins, lowest first.
    pub worst: Vec<Worst>,
    #[serde(default)]
    pub dropped: Dropped,
    #[serde(default)]
    pub advice: Advice,
}

impl Tally {
    pub fn of(rows: &Rows, ids: [&dyn Labels; 2]) -> Self {
        let verdicts = rows.words(Column::Verdict);
        let not_cleared = places_where(verdicts, |code| code == Verdict::NotCleared as u32);
        let mut tally = Self {
            not_cleared: not_cleared.len() as u64,
            unjudged: count(verdicts, |code| code == Verdict::Unjudged as u32),
            terrain_unknown: count(rows.words(Column::Flags), |flags| {
                Flags(flags).any_of(Flags::TERRAIN_UNKNOWN)
            }),
            dropped: rows.dropped,
            advice: rows.advice.clone(),
            ..Self::default()
        };
        tally.by_case[rows.case as usize] = rows.len() as u64;

        let short_term_db = rows.measures(Column::ShortTermMarginDb);
        let mut worst: Vec<(f32, usize)> = Vec::new();
        let mut to_beat_db = 0.0;
        for row in not_cleared.into_iter().map(|row| row as usize) {
            let long_term_db = rows.measures(Column::MarginDb)[row];
            let margin_db =
                deciding_margin_db(long_term_db, *short_term_db.get(row).unwrap_or(&f32::NAN));
            if margin_db < to_beat_db {
                worst.insert(
                    worst.partition_point(|other| other.0 <= margin_db),
                    (margin_db, row),
                );
                worst.truncate(WORST_KEPT);
                to_beat_db = worst.get(WORST_KEPT - 1).map_or(0.0, |last| last.0);
            }
        }
        let describe = |(margin_db, row): (f32, usize)| Worst {
            case: rows.case.to_string(),
            tx_id: ids[0].label(rows.words(Column::TxId)[row]).to_owned(),
            rx_id: ids[1].label(rows.words(Column::RxId)[row]).to_owned(),
            distance_km: rows.measures(Column::DistanceKm)[row],
            i_over_n_db: rows.measures(Column::IOverNDb)[row],
            margin_db,
        };
        tally.worst = worst.into_iter().map(describe).collect();
        tally
    }

    pub fn pairs(&self) -> u64 {
        self.by_case.iter().sum()
    }

    pub fn cleared(&self) -> u64 {
        self.pairs() - self.not_cleared - self.unjudged
    }

    pub fn add(&mut self, other: Self) {
        self.by_case
            .iter_mut()
            .zip(other.by_case)
            .for_each(|(sum, count)| *sum += count);
        self.not_cleared += other.not_cleared;
        self.unjudged += other.unjudged;
        self.terrain_unknown += other.terrain_unknown;
        self.dropped.add(other.dropped);
        self.advice.add(&other.advice);
        self.worst.extend(other.worst);
        self.worst.sort_by(|a, b| {
            a.margin_db
                .total_cmp(&b.margin_db)
                .then_with(|| (&a.tx_id, &a.rx_id).cmp(&(&b.tx_id, &b.rx_id)))
        });
        self.worst.truncate(WORST_KEPT);
    }
}

/// Summed in 32 bits, which vectorises.
fn count(words: &[u32], holds: impl Fn(u32) -> bool) -> u64 {
    words
        .iter()
        .map(|&word| u32::from(holds(word)))
        .sum::<u32>()
        .into()
}
