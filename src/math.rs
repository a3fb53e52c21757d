//! Elementary functions that round correctly, and so give the same on every machine. The last bit
//! of the standard library's depends on the C library and on the processor.

pub use pxfm::{
    f_atan2 as atan2, f_exp as exp, f_hypot as hypot, f_log as ln, f_log1p as ln_1p, f_pow as pow,
    f_sin as sin, f_sincos as sin_cos,
};

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn they_are_within_the_last_bit_of_the_standard_ones_also_at_the_edges() {
        let edges = [
            0.0,
            5e-324,
            1e-310,
            1.0,
            709.7,
            710.0,
            745.0,
            746.0,
            f64::MAX,
            f64::INFINITY,
            f64::NAN,
        ];
        let sizes = (1..20_000).map(|step| (f64::from(step) / 3000.0).powi(5)).chain(edges);
        for number in sizes.flat_map(|size| [size, -size]) {
            for (ours, standard) in [
                (ln(number), number.ln()),
                (ln_1p(number), number.ln_1p()),
                (exp(number), number.exp()),
                (atan2(number, 0.0), number.atan2(0.0)),
                (atan2(0.0, number), 0f64.atan2(number)),
                (hypot(number, 0.0), number.abs()),
            ] {
                let is_near = ours.to_bits().abs_diff(standard.to_bits()) <= 1;
                assert!(
                    is_near || ours.is_nan() && standard.is_nan(),
                    "{number}: {ours}, not {standard}"
                );
            }
        }
    }
}
