//! What a screen is asked to do.

use rayon::prelude::*;

use crate::antenna::Service;
use crate::filings::Filings;
use crate::geometry::MAX_PATH_KM;
use crate::result::{Case, Filter, Scope, Verdict};
use crate::{Error, Result};

/// The options of `offaxis run`. Start from [`Options::default`] and set what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Pairs farther apart are left out. At most 1200; 200 by default.
    pub max_distance_km: f64,
    /// Earth stations into fixed stations and the reverse, by default.
    pub cases: Vec<Case>,
    /// Also pair bands separated by less than this. 0 by default.
    pub guard_mhz: f64,
    /// The effective Earth radius factor. 4/3 by default.
    pub k_factor: f64,
    /// Keep only pairs at or above this I/N, and those that cannot be judged.
    pub min_i_over_n_db: Option<f64>,
    /// Trust an earth station's filed polarization toward the horizon.
    pub earth_polarization: bool,
    /// If not empty, keep only the pairs in which a station of one of these ids takes part.
    pub stations: Vec<String>,
    /// Keep only the pairs with one of these verdicts.
    pub(crate) verdicts: Vec<Verdict>,
    /// `None` in free space.
    pub(crate) study: Option<std::sync::Arc<super::PathStudy>>,
    /// Whether any receiver has a short-term criterion of its own. Set by [`Self::fitted_to`].
    pub(crate) own_criteria: bool,
    /// Likewise, whether any station has a blank.
    pub(crate) blanks: bool,
    /// Likewise [`Self::filter`], which takes a search to find.
    pub(crate) filter: Option<Filter>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            max_distance_km: 200.0,
            cases: vec![Case::EsToFs, Case::FsToEs],
            guard_mhz: 0.0,
            k_factor: 4.0 / 3.0,
            min_i_over_n_db: None,
            earth_polarization: false,
            stations: Vec::new(),
            verdicts: Verdict::ALL.into(),
            study: None,
            own_criteria: false,
            blanks: false,
            filter: None,
        }
    }
}

impl Options {
    pub(crate) fn validate(&self) -> Result<()> {
        let ranges = [
            (
                "--max-distance-km",
                self.max_distance_km,
                0.001,
                MAX_PATH_KM,
            ),
            ("--guard-mhz", self.guard_mhz, 0.0, 1e6),
            // Below 0.2 the longest path spans more than the kernel's series for sine and cosine.
            ("--k-factor", self.k_factor, 0.2, 1e9),
            (
                "--min-i-over-n-db",
                self.min_i_over_n_db.unwrap_or(0.0),
                -1e9,
                1e9,
            ),
        ];
        for (flag, value, least, most) in ranges {
            if !(least..=most).contains(&value) {
                return Err(Error::usage(format_args!(
                    "{flag} is {value}, outside {least} to {most}"
                )));
            }
        }
        Ok(())
    }

    /// With what these filings call for.
    pub(crate) fn fitted_to(&self, filings: &Filings) -> Self {
        let mut some = filings.earth.some;
        some.add(filings.fixed.some);
        Self {
            own_criteria: self.study.is_some() && some.have_criteria,
            blanks: some.have_blanks,
            filter: Some(self.filter()),
            ..self.clone()
        }
    }

    /// How many receivers filed a short-term criterion that free space cannot test.
    pub(crate) fn untested_criteria(&self, filings: &Filings) -> u64 {
        let receives = |service: &Service| {
            self.study.is_none()
                && filings.stations(*service).some.have_criteria
                && self.cases.iter().any(|case| case.services()[1] == *service)
        };
        let filed = |service| {
            let stations = filings.stations(service).par_iter();
            stations
                .filter(|it| it.has_short_term_criterion() && !it.rare.typical_criterion)
                .count() as u64
        };
        Service::BOTH.into_iter().filter(receives).map(filed).sum()
    }

    /// For a result's metadata.
    pub(crate) fn recorded(&self) -> serde_json::Map<String, serde_json::Value> {
        let stations: std::collections::BTreeSet<&str> =
            self.stations.iter().map(String::as_str).collect();
        let wanted = Verdict::ALL
            .into_iter()
            .filter(|verdict| self.verdicts.contains(verdict));
        let verdicts = Vec::from_iter(wanted.map(Verdict::name));
        let verdicts = (verdicts.len() < Verdict::ALL.len()).then_some(verdicts);
        let values = [
            ("max_distance_km", self.max_distance_km.into()),
            ("cases", self.distinct_cases().map(Case::name).collect()),
            ("guard_mhz", self.guard_mhz.into()),
            ("k_factor", self.k_factor.into()),
            ("min_i_over_n_db", self.min_i_over_n_db.into()),
            ("earth_polarization", self.earth_polarization.into()),
            ("station", stations.into_iter().collect()),
            ("verdict", verdicts.into()),
        ];
        let studied = self.study.iter().flat_map(|study| study.recorded.clone());
        values
            .into_iter()
            .map(|(key, value)| (key.to_owned(), value))
            .chain(studied)
            .collect()
    }

    /// In a fixed order and once each, however they were listed.
    pub(crate) fn distinct_cases(&self) -> impl Iterator<Item = Case> {
        Case::ALL
            .into_iter()
            .filter(|case| self.cases.contains(case))
    }

    pub(crate) fn involves(&self, service: Service) -> bool {
        self.cases
            .iter()
            .any(|case| case.services().contains(&service))
    }

    pub(crate) fn filter(&self) -> Filter {
        self.filter
            .unwrap_or_else(|| Filter::new(self.min_i_over_n_db, &self.verdicts))
    }

    /// Which columns the rows have.
    pub(crate) fn scope(&self) -> Scope {
        match &self.study {
            None => Scope::Always,
            Some(study) if study.short_term_limit_db.is_none() && !self.own_criteria => Scope::P452,
            Some(_) => Scope::ShortTerm,
        }
    }
}
