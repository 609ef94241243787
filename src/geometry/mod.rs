//! The Earth, paths across it and the geostationary arc, in double precision.
//!
//! Local vectors are (east, north, up). Earth-fixed vectors have x through the prime meridian and z
//! through the north pole, in kilometres.

mod arc;
mod direction;
mod earth;
mod horizon;
mod path;
mod trigonometry;
mod upright;
mod vector;

pub(crate) use arc::{ArcView, GSO_RADIUS_KM, Span};
pub(crate) use direction::{Direction, wrap_180_deg};
pub(crate) use earth::{Ellipsoid, LocalFrame, Position, WGS84};
pub(crate) use horizon::{Horizon, HorizonPoint};
pub(crate) use path::{
    CO_SITED_KM, MAX_PATH_KM, MEAN_RADIUS_KM, Path, Site, dip_deg, direct_elevation_deg, geodesic,
};
pub(crate) use upright::Upright;
pub(crate) use vector::Vector;
