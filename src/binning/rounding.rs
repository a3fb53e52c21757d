//! Short round numbers for cuts.

/// The roundest number above `below` and up to `at`. As a cut, it parts rows exactly as `at` does.
pub fn round_cut(below: f64, at: f64) -> f64 {
    if below < 0.0 && at >= 0.0 {
        return 0.0;
    }
    let magnitude = below.abs().max(at.abs()).log10().floor() as i32;
    let steps = (magnitude.saturating_sub(15)..=magnitude)
        .rev()
        .flat_map(|exponent| [(10, exponent), (5, exponent), (1, exponent)]);
    let candidates = steps.flat_map(|(step, exponent)| {
        let middle = (below.midpoint(at) / 10f64.powi(exponent) / f64::from(step)).round() as i64;
        // Parsing the decimal gives the same float that typing it would.
        [middle, middle.saturating_add(1)]
            .map(|count| format!("{}e{exponent}", count.saturating_mul(step.into())).parse().ok())
    });
    candidates.flatten().find(|&cut| below < cut && cut <= at).unwrap_or(at)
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
