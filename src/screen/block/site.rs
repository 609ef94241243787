//! Where the stations of a block stand.

use fearless_simd::{Level, dispatch};

use super::{LANES, Lanes, by_lane, set_each};
use crate::geometry::{Site, WGS84};

by_lane! {
    /// Single precision holds a position to half a metre, which would ruin the bearing between
    /// close neighbours. So a `rest` term holds what rounding left out, and differences use both.
    struct Sites {
        /// Earth-fixed, at sea level.
        origin_km: [Lanes; 3],
        origin_rest_km: [Lanes; 3],
        /// Sine, then cosine.
        latitude: [Lanes; 2],
        longitude: [Lanes; 2],
        /// The antenna above sea level, then the rest.
        altitude_km: [Lanes; 2],
        ground_km: Lanes,
        height_km: Lanes,
    }
}

impl Sites {
    pub(super) fn set(&mut self, sites: &[Site; LANES]) {
        let rest = |exact: f64| exact - f64::from(exact as f32);
        dispatch!(Level::new(), _simd => {
            for (lane, site) in sites.iter().enumerate() {
                let frame = WGS84.frame_at(site.position, 0.0);
                let ([x, y, z], altitude_km) = (frame.origin_km.0, site.altitude_m() / 1000.0);
                set_each(&mut self.origin_km, lane, [x, y, z]);
                set_each(&mut self.origin_rest_km, lane, [rest(x), rest(y), rest(z)]);
                set_each(&mut self.latitude, lane, [frame.sin_lat, frame.cos_lat]);
                set_each(&mut self.longitude, lane, [frame.sin_lon, frame.cos_lon]);
                set_each(&mut self.altitude_km, lane, [altitude_km, rest(altitude_km)]);
                self.ground_km.0[lane] = site.ground_m as f32 / 1000.0;
                self.height_km.0[lane] = site.height_m as f32 / 1000.0;
            }
        });
    }
}
