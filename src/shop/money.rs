//! Exact decimals: between text and whole minor units, with no float on the way.

/// Why some text is not a whole number of minor units.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum DecimalError {
    NotANumber,
    TooPrecise,
}

/// Reads `-12.50` or `1.25e1` as a multiple of `10^-decimals`. A huge value saturates, so that
/// the caller's limit refuses it.
pub(crate) fn parse_decimal(text: &str, decimals: u32) -> Result<i128, DecimalError> {
    let text = text.trim();
    let sign = if text.starts_with('-') { -1 } else { 1 };
    let text = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (mantissa, exponent) = match text.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => {
            (mantissa, exponent.parse::<i32>().map_err(|_| DecimalError::NotANumber)?)
        }
        None => (text, 0),
    };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = || whole.bytes().chain(fraction.bytes());
    if digits().next().is_none() || !digits().all(|byte| byte.is_ascii_digit()) {
        return Err(DecimalError::NotANumber);
    }
    let mut places_left = whole.len() as i64 + i64::from(exponent) + i64::from(decimals);
    let mut value: i128 = 0;
    for digit in digits().map(|byte| i128::from(byte - b'0')) {
        if places_left > 0 {
            value = value.saturating_mul(10).saturating_add(digit);
            places_left -= 1;
        } else if digit != 0 {
            return Err(DecimalError::TooPrecise);
        }
    }
    Ok(sign * value.saturating_mul(10_i128.pow(places_left.clamp(0, 38) as u32)))
}

/// Writes minor units with exactly `decimals` decimals.
pub(crate) fn format_amount(amount: impl Into<i128>, decimals: u32) -> String {
    let amount: i128 = amount.into();
    if decimals == 0 {
        return amount.to_string();
    }
    let (unit, size) = (10_u128.pow(decimals), amount.unsigned_abs());
    let sign = if amount < 0 { "-" } else { "" };
    format!("{sign}{}.{:02$}", size / unit, size % unit, decimals as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_are_read_exactly() {
        for (text, minor) in [("1.20", 120), ("0.29", 29), (".5", 50), ("3", 300), ("1.200", 120)] {
            assert_eq!(parse_decimal(text, 2), Ok(minor));
        }
        assert_eq!(parse_decimal("9999999999999.99", 2), Ok(999_999_999_999_999));
        assert_eq!(parse_decimal("125e-2", 2), Ok(125));
        assert_eq!(parse_decimal("9e999", 2), Ok(i128::MAX));
        assert_eq!(parse_decimal("1.205", 2), Err(DecimalError::TooPrecise));
        for text in ["", ".", "1,20", "nan", "1e", "--1"] {
            assert_eq!(parse_decimal(text, 2), Err(DecimalError::NotANumber));
        }
    }

    #[test]
    fn amounts_keep_their_decimals() {
        assert_eq!(format_amount(540, 2), "5.40");
        assert_eq!(format_amount(-5, 3), "-0.005");
        assert_eq!(format_amount(14, 0), "14");
    }
}
