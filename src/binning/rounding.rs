//! Short round numbers for cuts.

/// A float has no digits to spare further below its first.
const MOST_FURTHER_DIGITS: i32 = 15;
/// At each power of ten, the multiples of these are tried in turn.
const ROUND_STEPS: [i32; 3] = [10, 5, 1];

/// The roundest number above `below` and up to `at`. As a cut, it parts rows exactly as `at` does.
pub fn round_cut(below: f64, at: f64) -> f64 {
    if below < 0.0 && at >= 0.0 {
        return 0.0;
    }
    let magnitude = below.abs().max(at.abs()).log10().floor() as i32;
    for exponent in (magnitude.saturating_sub(MOST_FURTHER_DIGITS)..=magnitude).rev() {
        for step in ROUND_STEPS {
            let middle =
                (below.midpoint(at) / 10f64.powi(exponent) / f64::from(step)).round() as i64;
            for count in [middle, middle.saturating_add(1)] {
                // Parsing the decimal gives the same float that typing it would.
                let decimal = format!("{}e{exponent}", count.saturating_mul(step.into()));
                if let Ok(cut) = decimal.parse::<f64>()
                    && below < cut
                    && cut <= at
                {
                    return cut;
                }
            }
        }
    }
    at
}

/// How much there is to read in a cut: its significant digits, of which a last 5 counts as half.
pub fn complexity(cut: f64) -> usize {
    let text = format!("{:e}", cut.abs());
    let digits = text.split('e').next().unwrap_or_default().replace('.', "");
    if cut == 0.0 { 0 } else { 2 * digits.len() - usize::from(digits.ends_with('5')) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cuts_are_round_and_part_the_same_rows() {
        let cases = [
            (3.0, 4.0, 4.0),
            (0.0109, 0.0112, 0.011),
            (987.0, 1130.0, 1000.0),
            (-2.0, 7.0, 0.0),
            (23.1, 27.9, 25.0),
            (-9.0, -8.0, -8.0),
        ];
        for (below, at, expected) in cases {
            assert_eq!(round_cut(below, at), expected);
        }
        assert_eq!(round_cut(1.0, 1f64.next_up()), 1f64.next_up());
        assert!(round_cut(1e308, f64::MAX) > 1e308 && round_cut(0.0, 5e-324) > 0.0);
    }
}
