//! The four ways in which a pair can interfere.

use std::fmt;

use crate::antenna::Service;

/// Which kind of station interferes with which.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Case {
    /// An earth station transmits, and a fixed station receives.
    EsToFs,
    /// A fixed station transmits, and an earth station receives.
    FsToEs,
    /// One fixed station into another.
    FsToFs,
    /// One earth station into another.
    EsToEs,
}

impl Case {
    pub(crate) const ALL: [Self; 4] = [Self::EsToFs, Self::FsToEs, Self::FsToFs, Self::EsToEs];
    pub(crate) const NAMES: [&str; 4] = ["es_to_fs", "fs_to_es", "fs_to_fs", "es_to_es"];

    pub(crate) fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|case| case.name() == name)
    }

    pub(crate) fn between(tx: Service, rx: Service) -> Self {
        match (tx, rx) {
            (Service::Earth, Service::Fixed) => Self::EsToFs,
            (Service::Fixed, Service::Earth) => Self::FsToEs,
            (Service::Fixed, Service::Fixed) => Self::FsToFs,
            (Service::Earth, Service::Earth) => Self::EsToEs,
        }
    }

    /// Of the transmitter, then of the receiver.
    pub(crate) fn services(self) -> [Service; 2] {
        match self {
            Self::EsToFs => [Service::Earth, Service::Fixed],
            Self::FsToEs => [Service::Fixed, Service::Earth],
            Self::FsToFs => [Service::Fixed; 2],
            Self::EsToEs => [Service::Earth; 2],
        }
    }

    /// Whether a station can meet itself or its own link.
    #[inline(always)]
    pub(crate) fn has_one_table(self) -> bool {
        matches!(self, Self::FsToFs | Self::EsToEs)
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
