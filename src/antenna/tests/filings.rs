//! Names, sizes and polarization, from filings good and bad.

use super::*;

fn noted(spec: Spec) -> (Antenna, Vec<&'static str>) {
    let mut notes = Vec::new();
    let antenna = Antenna::new(&spec, &mut notes).unwrap();
    (antenna, notes.iter().map(|note| note.column).collect())
}

fn with_gain(pattern: &str, freq_mhz: f64, gain_dbi: f64) -> Spec {
    Spec {
        gain_dbi: Some(gain_dbi),
        ..spec(pattern, freq_mhz)
    }
}

#[test]
fn names_are_read_as_people_spell_them() {
    for (spelling, name) in [
        ("ITU-R S.1855-0", "S.1855"),
        ("s1855", "S.1855"),
        ("Recommendation ITU-R S.1855-0 (01/2010)", "S.1855"),
        ("ITU Rec. 465", "S.465"),
        ("REC-580-6", "S.580"),
        (" f.699–8 ", "F.699"),
        ("F.699 (horn)", "F.699-horn"),
        ("ITU RR Appendix 8", "AP8"),
        ("47 CFR § 25.209", "FCC-25.209"),
        ("fcc_25_209_off_plane", "FCC-25.209-off-plane"),
        ("FCC Category A", "FCC-101.115-A"),
        ("Part 101.115 B2", "FCC-101.115-B2"),
    ] {
        assert_eq!(spelling.parse::<Pattern>().unwrap().to_string(), name);
    }
    for entry in &CATALOGUE {
        assert_eq!(entry.name.parse::<Pattern>().unwrap(), entry.pattern);
    }
}

#[test]
fn an_unknown_name_gets_the_nearest() {
    let message = |name: &str| name.parse::<Pattern>().unwrap_err().to_string();
    assert!(message("S.1856").contains("nearest: S.1855"));
    assert!(message("FCC-101.115").contains("nearest: FCC-101.115-A"));
    for hopeless in ["", "ITU-R", "8", "zzz"] {
        assert!(message(hopeless).contains("--list"));
    }
}

#[test]
fn each_family_derives_its_own_size() {
    assert_near(
        built(with_gain("F.699", 6000.0, 27.7)).d_over_lambda(),
        10.0,
    );
    assert_near(
        built(with_gain("S.465", 6000.0, 40.0)).d_over_lambda(),
        (1e4f64 / 0.7).sqrt() / std::f64::consts::PI,
    );
    assert_near(
        built(with_gain("BO.1443", 12_000.0, 48.1)).d_over_lambda(),
        100.0,
    );
    assert_near(
        built(with_gain("S.1428", 12_000.0, 68.4)).d_over_lambda(),
        1000.0,
    );
    let skipped = built(with_gain("S.1428", 12_000.0, 48.0));
    assert_eq!(
        (skipped.d_over_lambda(), skipped.max_gain_dbi()),
        (100.0, 47.7)
    );
    let by_beam = built(Spec {
        beamwidth_deg: Some(10.0),
        ..spec("F.699", 6000.0)
    });
    assert_near(by_beam.d_over_lambda(), 6.93);
    assert_near(by_beam.max_gain_dbi(), 24.5);
}

#[test]
fn the_near_field_is_of_the_largest_dimension() {
    let round = sized("S.1855", CENTIMETRE_MHZ, 100.0);
    assert_near(built(round.clone()).near_field_km(), 0.2);
    for (d_gso_m, is_wide) in [(2.0, true), (0.5, false)] {
        let elliptical = built(Spec {
            d_gso_m: Some(d_gso_m),
            ..round.clone()
        });
        assert_near(elliptical.near_field_km(), 0.8);
        assert_eq!(elliptical.widest_across_arc(), is_wide);
    }
}

#[test]
fn each_assumption_is_noted() {
    let both = |pattern, gain_dbi| Spec {
        gain_dbi: Some(gain_dbi),
        ..sized(pattern, 12_000.0, 100.0)
    };
    // (πx)² is 49.94 dBi.
    for (gain_dbi, is_kept) in [(39.9, false), (40.0, true), (49.9, true), (50.0, false)] {
        let (antenna, notes) = noted(both("F.699", gain_dbi));
        assert_near(
            antenna.d_over_lambda(),
            if is_kept {
                100.0
            } else {
                10f64.powf((gain_dbi - 7.7) / 20.0)
            },
        );
        assert_eq!(notes, if is_kept { &[][..] } else { &["diameter_m"] });
    }
    let narrow = Spec {
        d_gso_m: Some(0.3),
        ..sized("S.1855", CENTIMETRE_MHZ, 20.0)
    };
    for (spec, used, column) in [
        (sized("S.1855", 4000.0, 14.9), "AP8", "pattern"),
        (
            Spec {
                d_gso_m: Some(0.0),
                ..narrow.clone()
            },
            "S.1855",
            "d_gso_m",
        ),
        (narrow, "AP8", "pattern"),
        (sized("S.580", 4000.0, 49.0), "AP8", "pattern"),
        (sized("S.1428", 4000.0, 50.0), "S.1428", "freq_low_mhz"),
        (sized("FCC-101.115-A", 8000.0, 50.0), "F.699", "pattern"),
        (with_gain("F.699", 6000.0, 0.8), "omni", "gain_dbi"),
        (both("BO.1443", 45.0), "BO.1443", "gain_dbi"),
        (
            Spec {
                xpd_db: Some(-30.0),
                ..both("F.699", 45.0)
            },
            "F.699",
            "xpd_db",
        ),
    ] {
        let (antenna, notes) = noted(spec);
        assert_eq!(
            (antenna.pattern().to_string().as_str(), &notes[..]),
            (used, &[column][..])
        );
    }
}

#[test]
fn an_impossible_antenna_is_refused() {
    let bare = || spec("S.1855", 6000.0);
    for (spec, column) in [
        (bare(), "diameter_m"),
        (
            Spec {
                diameter_m: Some(0.0),
                ..bare()
            },
            "diameter_m",
        ),
        (
            Spec {
                diameter_m: Some(-1.0),
                gain_dbi: Some(40.0),
                ..bare()
            },
            "diameter_m",
        ),
        (
            Spec {
                gain_dbi: Some(999.0),
                ..bare()
            },
            "gain_dbi",
        ),
        (
            Spec {
                gain_dbi: Some(f64::NAN),
                ..bare()
            },
            "gain_dbi",
        ),
        (
            Spec {
                beamwidth_deg: Some(361.0),
                ..bare()
            },
            "beamwidth_deg",
        ),
        (
            Spec {
                gain_dbi: Some(40.0),
                d_gso_m: Some(-1.0),
                ..bare()
            },
            "d_gso_m",
        ),
        (with_gain("F.699", 0.0, 40.0), "freq_low_mhz"),
        (with_gain("S.731", 6000.0, 40.0), "pattern"),
    ] {
        assert_eq!(
            Antenna::new(&spec, &mut Vec::new()).unwrap_err().column,
            column
        );
    }
}

#[test]
fn xpd_holds_inside_the_main_lobe_only() {
    // φm = 0.2 √15.7 = 0.792°
    let antenna = built(Spec {
        xpd_db: Some(30.0),
        ..with_gain("F.699", 6000.0, 47.7)
    });
    let xpol_dbi = |range| antenna.pair_gains(Role::Tx, range, None).xpol_dbi;
    assert_near(xpol_dbi((0.4, 0.79)).unwrap(), 47.7 - 4.0 - 30.0);
    assert_eq!(xpol_dbi((0.4, 0.8)), None);
    assert!(
        built(with_gain("F.699", 6000.0, 47.7))
            .xpol_envelope()
            .is_none()
    );
}

#[test]
fn opposite_polarizations_couple_by_both_leaks() {
    assert_near(
        polarization_isolation_db(40.0, Some(10.0), 0.0, Some(-30.0)),
        30.0 - 10.0 * log(2.0),
    );
    assert_near(
        polarization_isolation_db(40.0, Some(30.0), 0.0, Some(-20.0)),
        -10.0 * log(0.11),
    );
    assert_eq!(polarization_isolation_db(40.0, Some(10.0), 0.0, None), 0.0);
    assert_eq!(
        polarization_isolation_db(-10.0, Some(-5.0), 0.0, Some(-30.0)),
        0.0
    );
}
