//! Currencies as people write them: by code, by symbol or by abbreviation.

use crate::error::Fault;
use crate::text::quoted;

/// ISO 4217.
const CODES: &str = "AED AFN ALL AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BOB \
    BRL BSD BTN BWP BYN BZD CAD CDF CHF CLP CNY COP CRC CUP CVE CZK DJF DKK DOP DZD EGP ERN ETB EUR \
    FJD FKP GBP GEL GHS GIP GMD GNF GTQ GYD HKD HNL HRK HTG HUF IDR ILS INR IQD IRR ISK JMD JOD JPY \
    KES KGS KHR KMF KPW KRW KWD KYD KZT LAK LBP LKR LRD LSL LYD MAD MDL MGA MKD MMK MNT MOP MRU MUR \
    MVR MWK MXN MYR MZN NAD NGN NIO NOK NPR NZD OMR PAB PEN PGK PHP PKR PLN PYG QAR RON RSD RUB RWF \
    SAR SBD SCR SDG SEK SGD SHP SLE SOS SRD SSP STN SYP SZL THB TJS TMT TND TOP TRY TTD TWD TZS UAH \
    UGX USD UYU UZS VES VND VUV WST XAF XCD XCG XOF XPF YER ZAR ZMW ZWG";
/// These are known in small letters too, where most codes would be words.
const COMMON_CODES: [&str; 12] =
    ["USD", "EUR", "GBP", "CHF", "JPY", "CAD", "AUD", "NZD", "INR", "SEK", "NOK", "DKK"];

/// Signs of a currency's main unit, with the currencies that use them. `p` and `¢` are left out,
/// since they change the amount.
const SIGNS: [(&str, &str); 41] = [
    (
        "$ ＄",
        "USD CAD AUD NZD SGD HKD TWD MXN ARS CLP COP UYU DOP CUP BRL JMD TTD BBD BSD BZD BMD \
        KYD XCD FJD NAD BND GYD SRD SBD LRD",
    ),
    ("US$ US", "USD"),
    ("C$ CA$", "CAD NIO"),
    ("A$ AU$", "AUD"),
    ("NZ$", "NZD"),
    ("S$ SG$", "SGD"),
    ("HK$", "HKD"),
    ("NT$", "TWD"),
    ("MX$", "MXN"),
    ("R$", "BRL"),
    ("£ ￡", "GBP EGP GIP FKP SHP LBP SYP"),
    ("€ Euro euro", "EUR"),
    ("¥ ￥", "JPY CNY"),
    ("円", "JPY"),
    ("元 RMB", "CNY TWD"),
    ("₪ NIS ש\"ח ש״ח", "ILS"),
    ("₹", "INR"),
    ("Rs", "INR PKR LKR NPR MUR SCR"),
    ("₽ руб", "RUB BYN"),
    ("₩", "KRW KPW"),
    ("₺ TL", "TRY"),
    ("₴ грн", "UAH"),
    ("₦", "NGN"),
    ("₱", "PHP"),
    ("₫", "VND"),
    ("฿", "THB"),
    ("₡", "CRC"),
    ("₲", "PYG"),
    ("₵", "GHS"),
    ("₸", "KZT"),
    ("₼", "AZN"),
    ("₾", "GEL"),
    ("kr", "SEK NOK DKK ISK"),
    ("zł", "PLN"),
    ("Kč", "CZK"),
    ("Ft", "HUF"),
    ("lei", "RON MDL"),
    ("лв", "BGN"),
    ("Fr", "CHF XOF XAF XPF"),
    ("Rp", "IDR"),
    ("RM", "MYR"),
];

/// Words for a currency, each with its sign.
const WORDS: [(&str, &str); 6] = [
    ("pound", "£"),
    ("sterling", "GBP"),
    ("dollar", "$"),
    ("euro", "€"),
    ("yen", "JPY"),
    ("rupee", "Rs"),
];

/// A currency as it was written, with the codes that this could stand for. An unknown one has none.
#[derive(Debug, Clone)]
pub(super) struct Currency {
    written: String,
    codes: Vec<&'static str>,
}

impl Currency {
    /// From `EUR`, `€`, `Rs.` or `USD $`.
    pub fn from_sign(text: &str) -> Option<Self> {
        let text = text.trim().trim_end_matches('.');
        let by_sign = |sign: &str| {
            let (_, codes) =
                SIGNS.iter().find(|entry| entry.0.split(' ').any(|known| known == sign))?;
            Some(codes.split_whitespace().collect())
        };
        let by_code = || {
            let code = text.trim_matches(|c: char| c.is_whitespace() || "$£€¥".contains(c));
            let code = if code == "R" { "ZAR" } else { code };
            if code.len() != 3 {
                return None;
            }
            Some(vec![CODES.split_ascii_whitespace().find(|known| *known == code)?])
        };
        Some(Self { written: text.into(), codes: by_sign(text).or_else(by_code)? })
    }

    pub fn from_common_code(text: &str) -> Option<Self> {
        Self::from_sign(COMMON_CODES.iter().find(|code| code.eq_ignore_ascii_case(text))?)
    }

    /// From a shop's `currency` or a currency column, in any letter case.
    pub fn from_label(label: &str) -> Self {
        let by_word = || {
            let (_, sign) = WORDS
                .iter()
                .find(|(word, _)| *word == label.to_lowercase().trim_end_matches('s'))?;
            Self::from_sign(sign)
        };
        let known = Self::from_sign(label)
            .or_else(|| Self::from_sign(&label.to_uppercase()))
            .or_else(by_word);
        Self { written: label.into(), codes: known.map(|known| known.codes).unwrap_or_default() }
    }

    pub fn is_known(&self) -> bool {
        !self.codes.is_empty()
    }

    pub fn fits(&self, other: &Self) -> bool {
        self.codes.iter().any(|code| other.codes.contains(code))
    }

    /// Keeps only the codes that `other` could stand for too. It must fit.
    fn narrow_to(&mut self, other: &Self) {
        if other.codes.len() < self.codes.len() {
            self.written.clone_from(&other.written);
        }
        self.codes.retain(|code| other.codes.contains(code));
    }

    fn quoted(&self) -> String {
        quoted(&self.written)
    }
}

/// The currencies of a shop and of all its tables, which must be the same.
pub(in crate::input) struct Currencies {
    of_the_shop: Option<Currency>,
    so_far: Option<Currency>,
    /// It can be told only from another that is unknown.
    unknown: Option<Currency>,
}

impl Currencies {
    pub fn new(label: Option<&str>) -> Self {
        let of_the_shop = label.map(Currency::from_label).filter(Currency::is_known);
        Self { of_the_shop, so_far: None, unknown: None }
    }

    pub(super) fn check_against_the_shop(&self, sign: &Currency) -> Result<(), Fault> {
        let Some(own) = self.of_the_shop.as_ref().filter(|own| sign.is_known() && !sign.fits(own))
        else {
            return Ok(());
        };
        let (other, own) = (sign.quoted(), own.quoted());
        Err(Fault::new(format!("the price is in {other}, and the shop's currency is {own}")))
    }

    /// Fails unless it fits the amounts so far.
    pub(super) fn note(&mut self, sign: &Currency) -> Result<(), Fault> {
        let so_far = if sign.is_known() { &mut self.so_far } else { &mut self.unknown };
        let so_far = so_far.get_or_insert_with(|| sign.clone());
        if !so_far.fits(sign) && so_far.written.to_lowercase() != sign.written.to_lowercase() {
            let (this, earlier) = (sign.quoted(), so_far.quoted());
            return Err(Fault::new(format!(
                "this price is in {this}, and earlier ones are in {earlier}"
            )));
        }
        so_far.narrow_to(sign);
        Ok(())
    }
}
