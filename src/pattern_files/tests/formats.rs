use super::*;

pub(super) fn antenna(text: &str) -> Antenna {
    built(spec(parse("test", text).unwrap())).unwrap()
}

/// Each case is φ, θ and the gain.
#[track_caller]
pub(super) fn has_gains(text: &str, cases: &[(f64, f64, f64)]) {
    let antenna = antenna(text);
    for &(phi_deg, theta_deg, expected) in cases {
        let found = antenna.gains(Role::Tx, phi_deg, theta_deg).copolar_dbi;
        assert!(
            (found - expected).abs() < 1e-3,
            "at {phi_deg}°, {theta_deg}°: {found}, not {expected}, in\n{text}"
        );
    }
}

#[test]
fn nsma_takes_the_higher_polarization_on_each_side() {
    has_gains(
        NSMA,
        &[
            (0.0, 0.0, 39.0),
            (1.5, 0.0, 28.0),
            (10.0, 0.0, 9.0),
            (60.0, 0.0, -5.0),
            (60.0, 180.0, -9.0),
            (180.0, 0.0, -27.0),
        ],
    );
}

#[test]
fn beyond_a_vertical_cut_the_higher_horizontal_side_holds_with_its_excess() {
    // At 30° the right side is −0.5 dBi, 5.5 dB under the upper end of the vertical cut.
    has_gains(
        NSMA,
        &[
            (10.0, 90.0, 15.0),
            (10.0, 270.0, 5.0),
            (30.0, 90.0, 5.0),
            (60.0, 90.0, 0.5),
            (60.0, -90.0, -5.0),
        ],
    );
}

#[test]
fn between_cuts_the_higher_holds_to_halfway() {
    // At 10° the horizontal cut is 9 dBi, and the vertical 15 above and 5 below.
    has_gains(
        NSMA,
        &[
            (10.0, 22.5, 12.0),
            (10.0, 45.0, 15.0),
            (10.0, 70.0, 15.0),
            (10.0, 340.0, 9.0),
            (10.0, 292.5, 7.0),
        ],
    );
    let greatest = antenna(NSMA).pair_gains(Role::Rx, (10.0, 100.0), None);
    assert!((greatest.copolar_dbi - 15.0).abs() < 1e-9);
}

#[test]
fn a_measured_cross_polar_cut_outranks_s731_and_xpd() {
    for service in Service::BOTH {
        let antenna = built(Spec {
            service,
            xpd_db: Some(10.0),
            ..spec(parse("", NSMA).unwrap())
        })
        .unwrap();
        let xpol_dbi = |phi_deg| antenna.gains(Role::Tx, phi_deg, 0.0).xpol_dbi.unwrap();
        assert!((xpol_dbi(0.0) - 9.0).abs() < 1e-9 && (xpol_dbi(6.0) + 1.0).abs() < 1e-9);
        assert!(antenna.earns_polarization());
    }
    let earth = built(Spec {
        service: Service::Earth,
        ..spec(parse("", PLAIN).unwrap())
    })
    .unwrap();
    assert_eq!(earth.gains(Role::Tx, 90.0, 0.0).xpol_dbi, Some(-10.0));
}

#[test]
fn a_filed_gain_moves_the_whole_pattern_and_is_noted() {
    let mut notes = Vec::new();
    let filed = Spec {
        gain_dbi: Some(42.0),
        freq_mhz: 11_000.0,
        ..spec(parse("", NSMA).unwrap())
    };
    let antenna = Antenna::new(&filed, &mut notes).unwrap();
    assert!((antenna.gains(Role::Tx, 180.0, 0.0).copolar_dbi + 24.0).abs() < 1e-9);
    assert_eq!(
        Vec::from_iter(notes.iter().map(|note| note.column)),
        ["gain_dbi", "freq_low_mhz"]
    );
}

#[test]
fn nsma_units() {
    let file = |units, ahead, behind| {
        format!("GUNITS:,{units}\nMDGAIN:,20\nPATCUT:,H\n0,{ahead},\n180,{behind} ! back")
    };
    has_gains(
        &file("DBD/DBR", 0.0, -30.0),
        &[(0.0, 0.0, 22.15), (180.0, 0.0, -7.85)],
    );
    has_gains(
        &file("DBI/DBI", 20.0, -5.0),
        &[(0.0, 0.0, 20.0), (180.0, 0.0, -5.0)],
    );
    has_gains(
        &file("DBI/DBD", 19.0, -5.0),
        &[(0.0, 0.0, 21.15), (180.0, 0.0, -2.85)],
    );
    has_gains(
        &file("DBI/LIN", 1.0, 0.1),
        &[(0.0, 0.0, 20.0), (180.0, 0.0, 0.0)],
    );
    has_gains(
        &file("DBI/DBR", 0.5, -30.0),
        &[(0.0, 0.0, 20.5), (180.0, 0.0, -10.0)],
    );
}

#[test]
fn planet_is_in_dbd_and_its_vertical_angles_grow_downward() {
    let cases = [
        (0.0, 0.0, 17.0),
        (30.0, 0.0, 14.0),
        (30.0, 180.0, 15.0),
        (15.0, 180.0, 16.0),
        (30.0, 270.0, 2.0),
        (30.0, 90.0, 8.0),
    ];
    for text in [
        PLANET.to_owned(),
        PLANET.replace(" dBd", ""),
        PLANET.replace("14.85 dBd", "17dBi"),
        PLANET
            .replace('.', ",")
            .replace(' ', "\t")
            .replace('\n', "\r"),
        PLANET
            .replace("0 ", "0 -")
            .replace("-\n", "\n")
            .to_lowercase(),
    ] {
        has_gains(&text, &cases);
    }
}

#[test]
fn a_pattern_of_zeros_is_omnidirectional() {
    let zeros: String = (0..360).map(|angle| format!("{angle} 0.0\n")).collect();
    let text = format!("GAIN 6 dBi\nHORIZONTAL 360\n{zeros}VERTICAL 360\n{zeros}");
    has_gains(
        &text,
        &[(0.0, 0.0, 6.0), (77.7, 33.0, 6.0), (180.0, 200.0, 6.0)],
    );
}

#[test]
fn plain_tables_however_they_are_laid_out() {
    for text in [
        "0,44.5\n10,14.5\n180,-5.5",
        "angle,gain\n0,0\n10,-30\n180,-50",
        "Test range 3\n\n\"Angle (°)\";\"Gain (dBd)\"\n0;42,35\n10;12,35\n180;−7,65\n;\n",
        "# note\nloss_db\tazimuth\n50\t-180\n30\t-10\n0\t0\n30\t10\n50\t180",
        ",angle,,gain\n,0,,0\n# 1 reading\n,10,,-30\n,180,,-50",
        "0 0\n10 -30\n180 -50\n350 -30\n360 0",
        "phi_deg,theta_deg,gain_dbi,discrimination_db\n180,0,-5.5,50\n10,0,14.5,30\n0,0,44.5,0",
    ] {
        has_gains(
            text,
            &[
                (0.0, 0.0, 44.5),
                (5.0, 0.0, 29.5),
                (10.0, 180.0, 14.5),
                (95.0, 90.0, 4.5),
            ],
        );
    }
    let with_xpol = antenna("angle,gain_dbi,xpol_dbi\n0,40,10\n10,10,0\n180,-7,");
    let xpol_dbi = |phi_deg| {
        with_xpol
            .gains(Role::Tx, phi_deg, 0.0)
            .xpol_dbi
            .unwrap()
            .round()
    };
    assert_eq!([0.0, 10.0, 20.0].map(xpol_dbi), [10.0, 0.0, 9.0]);
}

#[test]
fn an_angle_listed_twice_is_a_step() {
    for text in ["0,30\n10,20\n10,5\n180,5", "180,5\n10,5\n10,20\n0,30"] {
        has_gains(
            text,
            &[(10.0, 0.0, 20.0), (10.001, 0.0, 5.0), (10.001, 180.0, 5.0)],
        );
    }
}

#[test]
fn a_cut_that_stops_in_a_null_does_not_hold_it() {
    has_gains(
        "0,30\n20,10\n60,2\n90,-25",
        &[(90.0, 0.0, -25.0), (91.0, 0.0, 2.0), (180.0, 180.0, 2.0)],
    );
}

#[test]
fn a_fault_names_its_line() {
    let cut_short = &NSMA[..NSMA.find("PATCUT:,EL").unwrap()];
    let all_zeros = "0,0\n".repeat(100_001);
    for (text, line, words) in [
        (
            &NSMA.replace("-60,-48", "-60,-4B")[..],
            19,
            "\"-4B\" is not a number",
        ),
        (
            &NSMA.replace("-60,-48\n", ""),
            13,
            "should have 17 points, but has 16",
        ),
        (&NSMA.replace("-60,-48", "-60,48"), 19, "sign and unit"),
        (&NSMA.replace("DBI/DBR", "WATTS"), 7, "GUNITS"),
        (&NSMA.replace("39.0", "390"), 8, "MDGAIN"),
        (&NSMA.replace(",AZ", ",EL"), 13, "horizontal plane"),
        (&NSMA.replace(",AZ", ",045"), 13, "PATCUT"),
        (cut_short, 12, "should have 4 cuts"),
        (&PLANET.replace("330 2.0", "430 2.0"), 17, "outside ±360°"),
        (
            &PLANET.replace("HORIZONTAL", "HORIZONTL"),
            6,
            "before HORIZONTAL",
        ),
        ("angle,gain\n0,nan\n", 2, "not a number"),
        ("angle,gain\n0,0\n180,35", 3, "loss_db"),
        ("0,40,5\n180,-7,5", 1, "more cells"),
        ("5,20\n180,0", 1, "boresight"),
        ("0,40\n#N/A,30\n180,0", 2, "#N/A"),
        ("-180,\n0,40\n180,0", 1, "not a number"),
        ("0,-999\n10,20\n180,0", 1, "placeholder"),
        ("Angle (rad),Gain\n0,40\n3.14,0", 1, "not in degrees"),
        ("Angle,Gain (linear)\n0,1\n180,0.1", 1, "or decibels"),
        (
            "angle,loss_db,xpol_dbi\n0,0,9\n180,50,-20",
            2,
            "needs a co-polar",
        ),
        ("0,20", 1, "two angles"),
        ("", 1, "no points"),
        (&all_zeros, 1, "at most"),
    ] {
        let fault = parse("", text).unwrap_err();
        assert!(
            fault.line == line && fault.message.contains(words),
            "{fault:?}, not {words} at {line}"
        );
    }
}
