//! Copying a station from a lane of one block into another block.

use super::{LANES, Lanes, Mask};

pub(in crate::screen) trait Put {
    /// Into `N` vacant lanes, from `to` on. Into all sixteen is how an anchor meets a block.
    fn put<const N: usize>(&mut self, to: usize, from: &Self, lane: usize);
}

impl<T: Clone> Put for [T; LANES] {
    #[inline(always)]
    fn put<const N: usize>(&mut self, to: usize, from: &Self, lane: usize) {
        self[to % LANES..][..N].fill(from[lane % LANES].clone());
    }
}

impl Put for Lanes {
    #[inline(always)]
    fn put<const N: usize>(&mut self, to: usize, from: &Self, lane: usize) {
        self.0.put::<N>(to, &from.0, lane);
    }
}

impl Put for Mask {
    #[inline(always)]
    fn put<const N: usize>(&mut self, to: usize, from: &Self, lane: usize) {
        *self |= ((from >> lane & 1) * (Mask::MAX >> (LANES - N))) << to;
    }
}

/// Several terms of each station.
macro_rules! several {
    ($($kind:ty),*) => {$(
        impl Put for $kind {
            #[inline(always)]
            fn put<const N: usize>(&mut self, to: usize, from: &Self, lane: usize) {
                for (term, from) in self.iter_mut().zip(from) {
                    term.put::<N>(to, from, lane);
                }
            }
        }
    )*};
}
several!([Lanes; 2], [Lanes; 3], [Lanes; 4], [Mask; 3], [Mask; 4]);

impl<T: Put + Default> Put for Option<Box<T>> {
    #[inline(always)]
    fn put<const N: usize>(&mut self, to: usize, from: &Self, lane: usize) {
        if let Some(from) = from {
            self.get_or_insert_default().put::<N>(to, from, lane);
        }
    }
}

/// Declares a struct whose fields are all [`Put`], and makes it so too.
macro_rules! by_lane {
    ($(#[$about:meta])* struct $name:ident { $($(#[$note:meta])* $field:ident: $kind:ty,)* }) => {
        $(#[$about])*
        #[derive(Clone, Default)]
        pub(in crate::screen) struct $name { $($(#[$note])* pub $field: $kind,)* }

        impl $crate::screen::block::Put for $name {
            #[inline(always)]
            fn put<const N: usize>(&mut self, to: usize, from: &Self, lane: usize) {
                $(self.$field.put::<N>(to, &from.$field, lane);)*
            }
        }
    };
}
pub(super) use by_lane;
