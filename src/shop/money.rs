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
    if let Ok(whole) = text.parse::<i64>() {
        return Ok(i128::from(whole).saturating_mul(10_i128.saturating_pow(decimals)));
    }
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

/// A price from a format that doesn't say how many decimals it has.
#[derive(Debug, Clone, Copy)]
pub(crate) struct WrittenPrice {
    /// With [`Self::MOST_DECIMALS`].
    scaled: i128,
    /// How many it is written with.
    decimals: u32,
}

impl WrittenPrice {
    const MOST_DECIMALS: u32 = super::limits::DECIMALS.most as u32;
    const UNIT: i128 = 10_i128.pow(Self::MOST_DECIMALS);

    pub fn whole(price: i64) -> Self {
        Self { scaled: i128::from(price) * Self::UNIT, decimals: 0 }
    }

    pub fn parse(text: &str) -> Result<Self, DecimalError> {
        let scaled = parse_decimal(text, Self::MOST_DECIMALS)?;
        let fraction = text.split_once('.').map_or("", |(_, fraction)| fraction);
        let written = fraction.bytes().take_while(u8::is_ascii_digit).count();
        let is_exact = |&decimals: &u32| scaled % 10_i128.pow(Self::MOST_DECIMALS - decimals) == 0;
        let decimals =
            (written.min(Self::MOST_DECIMALS as usize) as u32..=Self::MOST_DECIMALS).find(is_exact);
        Ok(Self { scaled, decimals: decimals.unwrap_or(Self::MOST_DECIMALS) })
    }

    pub fn is_whole(self) -> bool {
        self.decimals == 0 || self.scaled % Self::UNIT == 0
    }

    /// It is 0 if all are whole, and else the most that one is written with.
    pub fn decimals_for(prices: impl Iterator<Item = Self> + Clone) -> u32 {
        let most = prices.clone().map(|price| price.decimals).max().unwrap_or(0);
        if prices.into_iter().all(Self::is_whole) { 0 } else { most }
    }

    /// `decimals` must be enough for it.
    pub fn in_minor_units(self, decimals: u32) -> i128 {
        self.scaled / 10_i128.pow(Self::MOST_DECIMALS - decimals)
    }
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
        for (text, minor) in [("+7", 700), ("-7", -700), (" 007 ", 700)] {
            assert_eq!(parse_decimal(text, 2), Ok(minor));
        }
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
