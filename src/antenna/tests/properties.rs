//! What must hold for every antenna, tried on seeded random ones.

use fastrand::Rng;

use super::*;

const ROUNDING_DB: f64 = 1e-6;

pub(crate) fn log_uniform(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low * (high / low).powf(rng.f64())
}

pub(crate) fn random_spec(rng: &mut Rng) -> Option<Spec> {
    // S.1855 has the most branches.
    let name = if rng.u8(..3) == 0 {
        "S.1855"
    } else {
        rng.choice(&CATALOGUE)?.name
    };
    let x = log_uniform(rng, 0.8, 3000.0);
    let mut spec = sized(name, log_uniform(rng, 50.0, 100_000.0), x);
    spec.gain_dbi = rng.bool().then(|| 20.0 * log(x) - 1.0 + 12.0 * rng.f64());
    spec.d_gso_m = spec
        .diameter_m
        .filter(|_| rng.bool())
        .map(|diameter_m| diameter_m * log_uniform(rng, 0.4, 2.5));
    spec.xpd_db = rng.bool().then_some(30.0);
    Some(spec)
}

fn random_antenna(rng: &mut Rng) -> Option<Antenna> {
    Antenna::new(&random_spec(rng)?, &mut Vec::new()).ok()
}

/// Each antenna comes with a role and a θ.
fn for_many(seed: u64, check: impl Fn(&Antenna, Role, f64, &mut Rng)) {
    let mut rng = Rng::with_seed(seed);
    for _ in 0..4000 {
        if let Some(antenna) = random_antenna(&mut rng) {
            let role = if rng.bool() { Role::Tx } else { Role::Rx };
            check(&antenna, role, 360.0 * rng.f64(), &mut rng);
        }
    }
}

/// On and beside each breakpoint, and scattered between.
pub(crate) fn angles_deg(envelope: &Envelope, rng: &mut Rng) -> Vec<f64> {
    let ends = envelope
        .pieces()
        .iter()
        .flat_map(|piece| [-1e-7, 0.0, 1e-7].map(|step| piece.end_deg + step));
    let scattered = (0..40).map(|_| log_uniform(rng, 0.005, 180.0));
    ends.chain(scattered)
        .chain([0.0, 90.0])
        .map(|phi_deg| phi_deg.clamp(0.0, 180.0))
        .collect()
}

#[test]
fn gain_is_finite_and_greatest_at_boresight() {
    for_many(1, |antenna, role, theta_deg, rng| {
        let max_dbi = antenna.max_gain_dbi();
        for envelope in [
            antenna.envelope(role, theta_deg),
            antenna.pair_envelope(role, None),
        ] {
            assert!(
                (envelope.gain_dbi(0.0) - max_dbi).abs() < ROUNDING_DB,
                "{antenna:?}"
            );
            assert!(envelope.pieces().is_sorted_by(|a, b| a.end() < b.end()));
            assert_eq!(envelope.pieces().last().unwrap().end(), (180.0, true));
            for phi_deg in angles_deg(&envelope, rng) {
                let gain_dbi = envelope.gain_dbi(phi_deg);
                assert!(
                    gain_dbi > -150.0 && gain_dbi < max_dbi + ROUNDING_DB,
                    "{antenna:?} at {phi_deg}°"
                );
            }
        }
    });
}

#[test]
fn a_pair_takes_the_greater_of_its_envelopes() {
    for_many(2, |antenna, role, theta_deg, rng| {
        let paired = antenna.pair_envelope(role, Some(theta_deg));
        let mut other = antenna.clone();
        if other.pattern == Pattern::Fcc25209 {
            other.pattern = Pattern::Fcc25209OffPlane;
        }
        let (own, other) = (
            antenna.envelope(role, theta_deg),
            other.envelope(Role::Tx, theta_deg),
        );
        for phi_deg in angles_deg(&paired, rng) {
            let expected = own.gain_dbi(phi_deg).max(other.gain_dbi(phi_deg));
            assert!(
                (paired.gain_dbi(phi_deg) - expected).abs() < ROUNDING_DB,
                "{antenna:?} at {phi_deg}°"
            );
        }
    });
}

#[test]
fn the_bound_over_theta_is_never_low_and_is_exact_where_theta_does_not_matter() {
    for_many(3, |antenna, role, theta_deg, rng| {
        let bound = antenna.pair_envelope(role, None);
        for theta_deg in [theta_deg, 0.0, 90.0] {
            let cut = antenna.pair_envelope(role, Some(theta_deg));
            for phi_deg in angles_deg(&cut, rng) {
                let excess_db = bound.gain_dbi(phi_deg) - cut.gain_dbi(phi_deg);
                let matters = antenna
                    .theta_matters_deg()
                    .is_some_and(|(from, to)| (from..=to).contains(&phi_deg));
                assert!(
                    excess_db > -ROUNDING_DB && (matters || excess_db < ROUNDING_DB),
                    "{antenna:?} at {phi_deg}°, {theta_deg}°"
                );
            }
        }
    });
}

#[test]
fn the_greatest_gain_in_a_range_is_reached_and_never_passed() {
    for_many(4, |antenna, role, theta_deg, rng| {
        let envelope = antenna.pair_envelope(role, Some(theta_deg));
        let xpol = antenna.xpol_envelope();
        let angles_deg = angles_deg(&envelope, rng);
        let [one, other] = [(); 2].map(|()| *rng.choice(&angles_deg).unwrap());
        let range = one.min(other)..=one.max(other);
        let found = antenna.pair_gains(role, range.clone().into_inner(), Some(theta_deg));
        assert!(range.contains(&found.phi_deg));
        let beside = [-1e-12, 0.0, 1e-12].map(|step| envelope.gain_dbi(found.phi_deg + step));
        assert!(
            beside
                .iter()
                .any(|gain_dbi| (gain_dbi - found.copolar_dbi).abs() < ROUNDING_DB),
            "{antenna:?}"
        );
        let mut xpol_is_defined = true;
        for phi_deg in angles_deg
            .into_iter()
            .filter(|phi_deg| range.contains(phi_deg))
        {
            assert!(
                envelope.gain_dbi(phi_deg) < found.copolar_dbi + ROUNDING_DB,
                "{antenna:?} at {phi_deg}°"
            );
            let xpol_dbi = xpol
                .as_ref()
                .map_or(f64::NAN, |xpol| xpol.gain_dbi(phi_deg));
            xpol_is_defined &= !xpol_dbi.is_nan();
            assert!(
                found
                    .xpol_dbi
                    .is_none_or(|greatest| xpol_dbi < greatest + ROUNDING_DB),
                "{antenna:?} at {phi_deg}°"
            );
        }
        assert_eq!(found.xpol_dbi.is_some(), xpol_is_defined, "{antenna:?}");
    });
}

#[test]
fn no_filing_panics_or_gives_a_gain_that_is_not_finite() {
    let extremes = [
        f64::NAN,
        f64::INFINITY,
        -1.0,
        0.0,
        1e-300,
        0.001,
        1.0,
        10.0,
        100.0,
        500.0,
        6000.0,
        1e300,
    ];
    let mut rng = Rng::with_seed(5);
    for _ in 0..60_000 {
        let mut spec = spec(
            rng.choice(&CATALOGUE).unwrap().name,
            rng.choice(extremes).unwrap(),
        );
        [
            spec.diameter_m,
            spec.gain_dbi,
            spec.beamwidth_deg,
            spec.d_gso_m,
            spec.xpd_db,
        ] = [(); 5].map(|()| rng.choice(extremes).filter(|_| rng.bool()));
        if let Ok(antenna) = Antenna::new(&spec, &mut Vec::new()) {
            for phi_deg in [0.0, 1.0, 180.0] {
                let gains = antenna.pair_gains(Role::Rx, (phi_deg, phi_deg), None);
                assert!(gains.piece.gain_dbi(phi_deg).is_finite(), "{antenna:?}");
            }
        }
    }
}
