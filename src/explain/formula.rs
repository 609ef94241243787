//! A pattern's formula, with its numbers put in.

use super::sheet::{figure, term};
use crate::antenna::{Antenna, Piece};

/// The clause, its formula, and the same in numbers unless it has no symbols.
pub(super) fn worked(
    piece: &Piece,
    antenna: &Antenna,
    phi_deg: f64,
    theta_deg: Option<f64>,
) -> String {
    let clause = piece.clause;
    let place = format!("{} {}", clause.source, clause.number);
    let mut text = format!("{}: {}", place.trim_end(), clause.formula);
    let numbers = substituted(piece, antenna, phi_deg, theta_deg)
        .unwrap_or_else(|| from_coefficients(piece, phi_deg));
    if numbers != clause.formula {
        text += &format!("\n= {numbers}");
    }
    text
}

/// `None` if the formula has other symbols, or words.
fn substituted(
    piece: &Piece,
    antenna: &Antenna,
    phi_deg: f64,
    theta_deg: Option<f64>,
) -> Option<String> {
    let formula = piece.clause.formula.trim_start_matches("G1 = ");
    // The main lobe of an elliptical dish has its own D/λ in each plane.
    let x = piece.main_lobe_x().unwrap_or(antenna.d_over_lambda());
    let (x, phi) = (figure(x, 3), figure(phi_deg, 4));
    let mut symbols = vec![
        ("Gmax", term(antenna.max_gain_dbi(), 2)),
        ("φ D/λ", format!("{phi} × {x}")),
        ("(D/λ)", format!(" {x}")),
        (" λ/D", format!(" / {x}")),
        ("φ", phi),
    ];
    symbols
        .extend(theta_deg.map(|theta_deg| ("sin²θ ", format!("sin²({}) ", figure(theta_deg, 2)))));
    let text = (symbols.iter()).fold(formula.to_owned(), |text, (symbol, number)| {
        text.replace(symbol, number)
    });
    let rest = text.replace("log", "").replace("sin", "");
    (!rest.contains(char::is_alphabetic)).then_some(text)
}

fn from_coefficients(piece: &Piece, phi_deg: f64) -> String {
    let phi = figure(phi_deg, 4);
    let terms = [
        (piece.b, format!("log {phi}")),
        (piece.c, format!("× {phi}")),
        (piece.d, format!("× {phi}²")),
    ];
    let mut text = figure(piece.a, 3);
    for (factor, variable) in terms.into_iter().filter(|(factor, _)| *factor != 0.0) {
        let sign = if factor < 0.0 { '−' } else { '+' };
        text += &format!(" {sign} {} {variable}", figure(factor.abs(), 5));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::antenna::{CATALOGUE, Role, Spec};

    /// A calculator for the printed working: a sum of products.
    fn sum(text: &mut &str) -> f64 {
        let mut total = 0.0;
        loop {
            *text = text.trim_start();
            if text.is_empty() || take(text, ")") {
                return total;
            }
            take(text, "+");
            let mut product = if take(text, "−") { -1.0 } else { 1.0 };
            while !text.trim().is_empty() && !text.trim_start().starts_with(['+', '−', ')']) {
                take(text, "×");
                product *= match take(text, "/") {
                    true => factor(text).recip(),
                    false => factor(text),
                };
            }
            total += product;
        }
    }

    fn factor(text: &mut &str) -> f64 {
        let value = if take(text, "log") {
            factor(text).log10()
        } else if take(text, "sin²") {
            factor(text).to_radians().sin().powi(2)
        } else if take(text, "(") {
            sum(text)
        } else {
            let rest = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
            let number = text[..text.len() - rest.len()].parse().expect(text);
            *text = rest;
            number
        };
        if take(text, "²") {
            value * value
        } else {
            value
        }
    }

    fn take(text: &mut &str, token: &str) -> bool {
        *text = text.trim_start();
        text.strip_prefix(token).map(|rest| *text = rest).is_some()
    }

    #[test]
    fn a_calculator_gets_the_gain_from_every_working() {
        let sizes = [
            (0.6, 12e3, None),
            (1.2, 14.25e3, Some(1.5)),
            (9.0, 6e3, None),
            (0.75, 29e3, None),
            (0.3, 80e3, None),
            (0.6, 80e3, None),
            (3.0, 900.0, None),
        ];
        let mut checked = 0;
        for (entry, (diameter_m, freq_mhz, d_gso_m)) in CATALOGUE
            .iter()
            .flat_map(|entry| sizes.map(|size| (entry, size)))
        {
            let spec = Spec {
                pattern: entry.pattern.clone(),
                service: entry.service,
                freq_mhz,
                diameter_m: Some(diameter_m),
                gain_dbi: None,
                beamwidth_deg: None,
                d_gso_m,
                xpd_db: Some(30.0),
            };
            let Ok(antenna) = Antenna::new(&spec, &mut Vec::new()) else {
                continue;
            };
            for step in 0..80 {
                let phi_deg = 180.0 * 0.91f64.powi(step);
                let theta_deg = antenna.theta_origin().and((step % 2 == 0).then_some(65.0));
                let gains = antenna.pair_gains(Role::Rx, (phi_deg, phi_deg), theta_deg);
                let xpol = gains.xpol_piece.zip(gains.xpol_dbi);
                for (piece, gain_dbi) in xpol.into_iter().chain([(gains.piece, gains.copolar_dbi)])
                {
                    let working = worked(&piece, &antenna, phi_deg, theta_deg);
                    let mut numbers = working.rsplit(['=', ':']).next().unwrap();
                    let miss_db = sum(&mut numbers) - gain_dbi;
                    assert!(miss_db.abs() < 0.015, "{working} is not {gain_dbi}");
                    checked += 1;
                }
            }
        }
        assert!(checked > 8000);
    }
}
