//! What few stations have, kept apart so that the others do not pay for it in memory.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use crate::antenna::Spec;
use crate::geometry::{Direction, Horizon};

#[derive(Clone, Debug)]
pub(crate) struct Rare {
    pub horizon: Option<Arc<Horizon>>,
    /// The size as filed, for an earth station whose pattern nobody chose: toward a satellite its
    /// default is another, which sizes the dish by other rules.
    pub filed_antenna: Option<Box<Spec>>,
    /// A filed direction that disagrees with the station's pointing. The antenna may point either way.
    pub alternative: Option<Box<Direction>>,
    /// The receiver's own short-term criterion. Each is NaN if it has none.
    pub short_term_percent: f32,
    pub short_term_limit_db: f32,
    /// What `--typical` filled in.
    pub typical_noise: bool,
    pub typical_criterion: bool,
}

static NONE: Rare = Rare {
    horizon: None,
    filed_antenna: None,
    alternative: None,
    short_term_percent: f32::NAN,
    short_term_limit_db: f32::NAN,
    typical_noise: false,
    typical_criterion: false,
};

/// Takes memory from the first time that it is written to.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rarely(Option<Box<Rare>>);

impl Deref for Rarely {
    type Target = Rare;

    fn deref(&self) -> &Rare {
        self.0.as_deref().unwrap_or(&NONE)
    }
}

impl DerefMut for Rarely {
    fn deref_mut(&mut self) -> &mut Rare {
        self.0.get_or_insert_with(|| Box::new(NONE.clone()))
    }
}
