//! The link budget, down to the margin.

use super::sheet::{Section, figure, term};
use crate::antenna::Service;
use crate::appendix7::Criterion;
use crate::screen::{Budget, Options, Pair, noise_dbw_mhz, trusted_polarization};

pub(super) fn sections(pair: &Pair<'_>, options: &Options) -> Vec<Section> {
    let mut sections = vec![isolation(pair, options), long_term(pair)];
    let receiver = pair.stations[1];
    let criterion = options
        .study
        .as_ref()
        .and_then(|study| Some((study.short_term(receiver)?, study)));
    if let Some((Criterion { limit_db, .. }, study)) = criterion {
        let source = match receiver.rare.short_term_limit_db.is_nan() {
            false if receiver.rare.typical_criterion => "the receiver's own, or from Appendix 7",
            false => "the receiver's own",
            true if study.short_term_limit_db.is_some() => "--short-term-limit-db",
            true => "none is given, so the long-term limit",
        };
        let (loss_db, budget) = pair.short_term().unzip();
        let loss_db = loss_db.unwrap_or(f64::NAN);
        let mut section = Section::new("Short-term budget", "short_term_");
        section.add("loss_db", "  Path loss", loss_db, "");
        let working = known(
            pair.budget.i_over_n_db,
            format!(
                "{} + {} − {}",
                figure(pair.budget.i_over_n_db, 2),
                term(pair.path_loss_db, 2),
                term(loss_db, 2)
            ),
        );
        section.add(
            "i_over_n_db",
            "  I/N",
            budget.map(|budget| budget.i_over_n_db),
            working,
        );
        section.add("limit_db", "  Limit", limit_db, source);
        add_margin(&mut section, budget, loss_db, limit_db);
        sections.push(section);
    }
    sections
}

/// Working is shown only for a figure that exists.
fn known(number: f64, working: String) -> String {
    if number.is_nan() {
        String::new()
    } else {
        working
    }
}

fn isolation(pair: &Pair<'_>, options: &Options) -> Section {
    let mut section = Section::new("Both antennas", "");
    let [tx_db, rx_db] = pair.discriminations_db();
    let sum = known(
        tx_db,
        format!("{} + {}", figure(tx_db, 2), figure(rx_db, 2)),
    );
    section.add("discrimination_db", "Discrimination", tx_db + rx_db, sum);
    let working = polarization_working(pair, options);
    section.add(
        "polarization_db",
        "Polarization",
        pair.polarization_db,
        working,
    );
    section
}

fn polarization_working(pair: &Pair<'_>, options: &Options) -> String {
    let [Some(from), Some(to)] = pair.stations.map(|station| station.polarization) else {
        return "a polarization is unknown or dual".into();
    };
    if from.opposite() != to {
        return "the polarizations are not opposite".into();
    }
    let mut stations = pair.stations.into_iter();
    if let Some(station) = stations.find(|station| trusted_polarization(station, options).is_none())
    {
        let why = match station.antenna.xpol_caution() {
            _ if station.service() == Service::Earth && !options.earth_polarization => {
                "an earth station's counts only with --earth-polarization"
            }
            Some(caution) => caution,
            None if station.antenna.has_two_sizes() => "an antenna is filed at two sizes",
            None if station.service() == Service::Fixed => "a link has no direction",
            None => "the earth station has more than one pointing",
        };
        return format!("opposite, but {why}");
    }
    let Some(ends) = pair.ends.filter(|_| pair.open_elevations_deg == [None; 2]) else {
        return "opposite, but the path has no one direction".into();
    };
    let [tx, rx] = ends.map(|end| {
        let gains = end.worst.gains;
        figure(
            gains
                .xpol_dbi
                .map_or(0.0, |xpol_dbi| xpol_dbi - gains.copolar_dbi),
            2,
        )
    });
    format!(
        "F.699-8 recommends 7.1, from each cross-polar less co-polar gain:\nmax(0, −10 log(10^({tx}/10) + 10^({rx}/10)))"
    )
}

fn long_term(pair: &Pair<'_>) -> Section {
    let ([tx, rx], [tx_dbi, rx_dbi]) = (pair.stations, pair.gains_dbi());
    let mut section = Section::new("Link budget", "");
    // By way of its shortest spelling, so that JSON shows 0.1 as it was filed.
    let filed = |number: f32| number.to_string().parse().unwrap_or(f64::NAN);
    let unfiled = |value: Option<f32>| if value.is_none() { "not filed" } else { "" };
    let psd_dbw_mhz = tx.psd_dbw_mhz.get().map_or(f64::NAN, filed);
    let (feeder_db, limit_db) = (filed(rx.feeder_loss_db), filed(rx.i_over_n_limit_db));
    section.add(
        "psd_dbw_mhz",
        "  Power density",
        psd_dbw_mhz,
        unfiled(tx.psd_dbw_mhz.get()),
    );
    section.add("tx_gain_dbi", "+ Transmitter's gain", tx_dbi, "");
    section.add("rx_gain_dbi", "+ Receiver's gain", rx_dbi, "");
    section.add(
        "polarization_db",
        "− Polarization",
        pair.polarization_db,
        "",
    );
    section.add("path_loss_db", "− Path loss", pair.path_loss_db, "");
    section.add("feeder_loss_db", "− Feeder loss", feeder_db, "");
    let arriving_dbw_mhz = pair.budget.arriving_dbw_mhz - feeder_db;
    section.add(
        "interference_dbw_mhz",
        "= Interference",
        arriving_dbw_mhz,
        "",
    );
    let noise = rx
        .noise_temp_k
        .get()
        .map_or("no noise_temp_k is filed".into(), |temp_k| {
            format!("10 log(k T × 1 MHz) = −168.60 + 10 log {temp_k}")
        });
    section.add("noise_dbw_mhz", "− Noise", noise_dbw_mhz(rx), noise);
    section.add("i_over_n_db", "= I/N", pair.budget.i_over_n_db, "");
    section.add("i_over_n_limit_db", "  Limit", limit_db, "");
    add_margin(&mut section, Some(pair.budget), pair.path_loss_db, limit_db);
    section
}

fn add_margin(section: &mut Section, budget: Option<Budget<f64>>, loss_db: f64, limit_db: f64) {
    let [i_over_n_db, required_db, margin_db] = budget.map_or([f64::NAN; 3], |budget| {
        [
            budget.i_over_n_db,
            budget.required_loss_db,
            budget.margin_db,
        ]
    });
    let (loss, limit) = (figure(loss_db, 2), term(limit_db, 2));
    let required = format!(
        "path loss + I/N − limit = {loss} + {} − {limit}",
        term(i_over_n_db, 2)
    );
    section.add(
        "required_loss_db",
        "  Required loss",
        required_db,
        known(required_db, required),
    );
    let margin = format!(
        "path loss − required loss = {loss} − {}",
        term(required_db, 2)
    );
    section.add("margin_db", "  Margin", margin_db, known(margin_db, margin));
}
