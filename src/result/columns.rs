//! The columns of a result, declared once. To add one, add its line at the end of the list: the
//! compiler then asks for its value wherever a [`Row`] is made.

use super::Rounding::{self, Elevation, Level, Margin};
use super::{Case, Flags, Verdict};
use crate::output::parquet::Labels;
use crate::propagation::Method;

/// What the 32 bits of a cell stand for.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// A Float32. NaN is null.
    Measure,
    /// The same, without the digits beyond its accuracy.
    Rounded(Rounding),
    /// 0 or 1.
    Truth,
    /// A place in this list, or [`Row::NO_LABEL`] for null.
    Label(&'static dyn Labels),
    /// A place among the transmitters (0) or the receivers (1).
    Id(usize),
}

impl Kind {
    pub fn steps_per_unit(self) -> Option<f32> {
        match self {
            Self::Rounded(rounding) => Some(rounding.steps_per_unit()),
            _ => None,
        }
    }
}

/// The runs that have a column. Each has those of the scopes before it too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Scope {
    Always,
    P452,
    ShortTerm,
}

/// The cell of one row, or the cells of several side by side.
pub(crate) trait Word {
    type Measure;
    fn of_measure(value: Self::Measure) -> Self;
    fn of_rounded(value: Self::Measure, rounding: Rounding) -> Self;
}

impl Word for u32 {
    type Measure = f64;
    fn of_measure(value: f64) -> Self {
        (value as f32).to_bits()
    }
    fn of_rounded(value: f64, rounding: Rounding) -> Self {
        rounding.apply(value as f32).to_bits()
    }
}

macro_rules! columns {
    (@type Measure) => { W::Measure };
    (@type Rounded) => { W::Measure };
    (@type $other:ident) => { W };
    (@word Measure $value:expr) => { W::of_measure($value) };
    (@word Rounded $value:expr, $rounding:expr) => { W::of_rounded($value, $rounding) };
    (@word $other:ident $value:expr $(, $of:expr)?) => { $value };
    ($($variant:ident $name:ident: $kind:ident $(($of:expr))?, $scope:ident;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Column { $($variant),* }

        impl Column {
            pub const COUNT: usize = [$(Self::$variant),*].len();
            /// In the order of the file.
            pub const ALL: [Self; Self::COUNT] = [$(Self::$variant),*];

            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => stringify!($name)),* }
            }

            #[inline(always)]
            pub const fn scope(self) -> Scope {
                match self { $(Self::$variant => Scope::$scope),* }
            }

            pub(super) fn kind(self) -> Kind {
                match self { $(Self::$variant => Kind::$kind $(($of))?),* }
            }
        }

        /// A value for every column. Those outside the run's scope are not stored.
        pub(crate) struct Row<W: Word> { $(pub $name: columns!(@type $kind)),* }

        impl<W: Word> Row<W> {
            /// In the order of [`Column::ALL`].
            #[inline(always)]
            pub fn into_words(self) -> [W; Column::COUNT] {
                [$(columns!(@word $kind self.$name $(, $of)?)),*]
            }
        }
    };
}

columns! {
    Case case: Label(&Case::NAMES), Always;
    TxId tx_id: Id(0), Always;
    RxId rx_id: Id(1), Always;
    FreqMhz freq_mhz: Measure, Always;
    OverlapMhz overlap_mhz: Measure, Always;
    DistanceKm distance_km: Measure, Always;
    LineOfSight line_of_sight: Truth, Always;
    TxAzimuthDeg tx_azimuth_deg: Measure, Always;
    TxElevationDeg tx_elevation_deg: Rounded(Elevation), Always;
    TxOffaxisDeg tx_offaxis_deg: Measure, Always;
    TxGainDbi tx_gain_dbi: Rounded(Level), Always;
    TxDiscriminationDb tx_discrimination_db: Rounded(Level), Always;
    TxXpolGainDbi tx_xpol_gain_dbi: Rounded(Level), Always;
    RxAzimuthDeg rx_azimuth_deg: Measure, Always;
    RxElevationDeg rx_elevation_deg: Rounded(Elevation), Always;
    RxOffaxisDeg rx_offaxis_deg: Measure, Always;
    RxGainDbi rx_gain_dbi: Rounded(Level), Always;
    RxDiscriminationDb rx_discrimination_db: Rounded(Level), Always;
    RxXpolGainDbi rx_xpol_gain_dbi: Rounded(Level), Always;
    DiscriminationDb discrimination_db: Rounded(Level), Always;
    PolarizationDb polarization_db: Measure, Always;
    FreeSpaceLossDb free_space_loss_db: Rounded(Level), Always;
    IOverNDb i_over_n_db: Rounded(Level), Always;
    RequiredLossDb required_loss_db: Rounded(Level), Always;
    MarginDb margin_db: Rounded(Margin), Always;
    Flags flags: Label(&Flags::TEXTS), Always;
    PathLossDb path_loss_db: Rounded(Level), P452;
    Propagation propagation: Label(&Method::NAMES), P452;
    ShortTermLossDb short_term_loss_db: Rounded(Level), ShortTerm;
    ShortTermIOverNDb short_term_i_over_n_db: Rounded(Level), ShortTerm;
    ShortTermMarginDb short_term_margin_db: Rounded(Margin), ShortTerm;
    Verdict verdict: Label(&Verdict::NAMES), Always;
}

impl Row<u32> {
    pub const NO_LABEL: u32 = u32::MAX;
}

impl Column {
    /// Whether this is the name of one of our text columns.
    pub(super) fn is_text(name: &str) -> bool {
        let is_text = |column: &Self| matches!(column.kind(), Kind::Label(_) | Kind::Id(_));
        Self::ALL
            .into_iter()
            .filter(is_text)
            .any(|column| column.name() == name)
    }
}
