//! The stretch of the geostationary arc that each station of a block may point at.

use super::{Lanes, by_lane, set_each};
use crate::geometry::GSO_RADIUS_KM;
use crate::station::Arc;

/// The kernel tells inside from outside by cross products, which works only below half a turn.
const LONGEST_SPAN_RAD: f64 = 2.95;

by_lane! {
    /// In axes turned to the station's meridian, with the radius of the arc as the unit.
    struct Arcs {
        /// The station's distance from the polar axis, and from the plane of the equator.
        station: [Lanes; 2],
        /// The cosine and sine of the offset of each end.
        west: [Lanes; 2],
        east: [Lanes; 2],
    }
}

impl Arcs {
    /// False unless the arc is one span that the kernel can follow.
    pub(super) fn set(&mut self, lane: usize, arc: &Arc) -> bool {
        let &[span] = arc.spans.as_slice() else {
            return false;
        };
        let [from_axis_km, _, from_equator_km] = arc.view.frame.origin_km.0;
        set_each(
            &mut self.station,
            lane,
            [from_axis_km, from_equator_km].map(|km| km / GSO_RADIUS_KM),
        );
        set_each(
            &mut self.west,
            lane,
            [span.west_rad.cos(), span.west_rad.sin()],
        );
        set_each(
            &mut self.east,
            lane,
            [span.east_rad.cos(), span.east_rad.sin()],
        );
        span.east_rad - span.west_rad < LONGEST_SPAN_RAD
    }
}
