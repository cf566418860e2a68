//! An explanation's sentences and tables, which the text and the page share.

use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::section::Section;
use crate::explain::{Explanation, Fraction, Relaxation};
use crate::pricing::Status;
use crate::report::receipt::contents;
use crate::shop::money::format_amount;
use crate::shop::{DiscountUse, OfferUse, Parcel, Plan};
use crate::text::{called, printable, quoted};

/// The relaxation's uses are listed in a sentence up to this many.
const MOST_USES_NAMED: usize = 6;
/// Beyond it, only the JSON has a fraction exactly.
const LARGEST_DENOMINATOR: u16 = 999;

impl Explanation {
    /// The plan comes first.
    pub(super) fn sections(&self) -> Vec<Section> {
        let mut sections = vec![self.plan()];
        if let Some(mut causes) = self.causes() {
            if self.outcome.plan.is_none() {
                causes.paragraphs.splice(..0, sections.remove(0).paragraphs);
            }
            sections.push(causes);
        }
        if !self.outcome.remarks.is_empty() {
            let mut notes = Section::new("Notes on the input", &[], &[]);
            self.outcome.remarks.iter().for_each(|remark| notes.say(remark));
            sections.push(notes);
        }
        // A buyer cares more for what each seller saves than for the theory.
        let at = if self.outcome.has_sellers { usize::MAX } else { sections.len() };
        sections.extend(self.what_if_tables());
        sections.insert(at.min(sections.len()), self.relaxation());
        sections.into_iter().map(Section::without_empty_columns).collect()
    }

    pub(super) fn money(&self, amount: impl Into<i128>) -> String {
        format_amount(amount, self.outcome.decimals)
    }

    /// Minor units as money, with two more decimals unless they are whole.
    pub(super) fn about(&self, Fraction(amount): &Fraction) -> String {
        let more = if amount.denominator().is_one() { 0 } else { 2 };
        let rounded = (amount * RBig::from(10_u8.pow(more))).round();
        let (decimals, sign) =
            (self.outcome.decimals + more, if rounded < IBig::ZERO { "-" } else { "" });
        let (size, unit) = (rounded.unsigned_abs(), UBig::from(10_u64.pow(decimals)));
        match decimals {
            0 => format!("{sign}{size}"),
            _ => format!(
                "{sign}{}.{:0>2$}",
                &size / &unit,
                (&size % &unit).to_string(),
                decimals as usize
            ),
        }
    }

    /// A product that a plan names.
    pub(super) fn unit_price(&self, product: &str) -> i128 {
        self.instance.shop.product(product).map_or(0, |at| self.instance.shop.prices[at].into())
    }

    /// The same as money, or nothing if only sellers have the product.
    pub(super) fn regular(&self, product: &str) -> String {
        let shop = &self.instance.shop;
        let priced = shop.product(product).ok().filter(|&at| shop.is_priced(at));
        priced.map(|at| self.money(shop.prices[at])).unwrap_or_default()
    }

    /// The regular price of the items in all uses.
    pub(super) fn worth(&self, used: &OfferUse) -> i128 {
        used.items.iter().map(|item| i128::from(item.count) * self.unit_price(&item.product)).sum()
    }

    pub(super) fn headline(&self) -> String {
        let currency = self
            .outcome
            .currency
            .as_ref()
            .map_or(String::new(), |text| format!(" {}", printable(text)));
        match (self.outcome.status, self.outcome.price()) {
            (Status::Optimal, Some(price)) if !self.outcome.shortages.is_empty() => {
                format!("What can be had costs {}{currency}", self.money(price))
            }
            (Status::Optimal, Some(price))
                if self.outcome.has_a_leading_goal && self.outcome.has_goals =>
            {
                format!("The best plan costs {}{currency}", self.money(price))
            }
            (Status::Optimal, Some(price)) => {
                format!("The lowest price is {}{currency}", self.money(price))
            }
            (_, Some(price)) => format!("The best price so far is {}{currency}", self.money(price)),
            (Status::Infeasible, None) => capitalised(self.outcome.obstacle()),
            (_, None) => "No plan is found yet".into(),
        }
    }

    fn plan(&self) -> Section {
        let mut section = Section::new("The plan", &["buy", "items", "regular", "paid"], &[0, 1]);
        let verdict = capitalised(&self.outcome.standing());
        section.say(format!("{}{verdict}.", self.comparison().unwrap_or_default()));
        if let Some(plan) = &self.outcome.plan {
            let fillers = plan.fillers.iter();
            let fillers: Vec<_> = fillers
                .map(|item| format!("{} x {}", item.count, called("product", &item.product)))
                .collect();
            if !fillers.is_empty() {
                section
                    .say(format!("It adds these fillers to the basket: {}.", fillers.join(", ")));
            }
            let serving = plan.lines.iter().filter_map(|line| {
                let want = printable(line.want.as_ref()?);
                Some(format!("{} x {} for {want}", line.count, called("product", &line.product)))
            });
            if let serving @ [_, ..] = &Vec::from_iter(serving)[..] {
                section.say(format!("It buys {}.", serving.join(", ")));
            }
            for goal in &plan.goals {
                section.say(format!(
                    "The goal {} comes to {}.",
                    quoted(&goal.title()),
                    goal.value_as_text()
                ));
            }
            plan.notes.iter().for_each(|note| section.say(format!("{}.", capitalised(note))));
            if self.outcome.has_a_leading_goal && !plan.goals.is_empty() {
                section.say("From here on, only the plans count that are best by the goals before the cost.");
            }
            self.list_plan(plan, &mut section);
        }
        section
    }

    /// The sentences on regular prices, if all products have them.
    fn comparison(&self) -> Option<String> {
        let Some(plan) = &self.outcome.plan else {
            let regular = self.outcome.has_regular_prices.then_some(self.outcome.regular_price)?;
            return Some(format!("At regular prices the basket costs {}. ", self.money(regular)));
        };
        let is_the_basket =
            [&plan.fillers, &plan.extra, &plan.missing].iter().all(|items| items.is_empty());
        let what = if is_the_basket { "the basket" } else { "what is bought" };
        let mut text =
            format!("At regular prices {what} costs {}. ", self.money(plan.regular_of_bought()));
        match plan.saving_on_bought()? {
            0 => {}
            saving @ 1.. => text += &format!("The plan saves {}. ", self.money(saving)),
            saving => text += &format!("The plan costs {} more. ", self.money(-saving)),
        }
        if let charges @ 1.. = plan.paid_for_variables() {
            text += &format!("Its variables add {}. ", self.money(charges));
        }
        Some(text)
    }

    fn causes(&self) -> Option<Section> {
        let causes = self.outcome.causes()?;
        let mut section = match self.outcome.shortages.is_empty() {
            true => Section::new("The clash", &["rule"], &[0]),
            false => Section::new("The shortage", &["product"], &[0]),
        };
        section.say(capitalised(causes.lead));
        causes.each.into_iter().for_each(|cause| section.add([cause]));
        Some(section)
    }

    fn offer_row(&self, used: &OfferUse) -> [String; 4] {
        let items = contents(used).into_iter().map(|(item, terms)| {
            let terms = if terms.is_empty() { String::new() } else { format!(" ({terms})") };
            format!("{} x {}{terms}", item.count, called("product", &item.product))
        });
        let shop = &self.instance.shop;
        let is_comparable = used
            .items
            .iter()
            .all(|item| shop.product(&item.product).is_ok_and(|at| shop.sells(at)));
        [
            format!("{}, {}", called("offer", &used.offer), times(used.times)),
            items.collect::<Vec<_>>().join("\n"),
            if is_comparable { self.money(self.worth(used)) } else { String::new() },
            self.money(used.paid),
        ]
    }

    fn discount_row(&self, taken: &DiscountUse) -> [String; 4] {
        [
            called("discount", &taken.discount),
            String::new(),
            String::new(),
            self.money(-taken.amount),
        ]
    }

    fn list_parcel(&self, parcel: &Parcel, section: &mut Section) {
        let items = parcel.items.iter().map(|item| {
            let (product, price) = (called("product", &item.product), self.money(item.price));
            let details = item.details().map(|detail| format!(", {}", printable(&detail)));
            format!("{} x {product} at {price}{}", item.count, String::from_iter(details))
        });
        let listed = parcel.goods - parcel.offers.iter().map(|used| used.paid).sum::<i64>();
        section.add([
            format!("from {}", called("seller", &parcel.seller)),
            Vec::from_iter(items).join("\n"),
            String::new(),
            if parcel.items.is_empty() { String::new() } else { self.money(listed) },
        ]);
        let offers = parcel.offers.iter().map(|used| self.offer_row(used));
        for [name, items, regular, paid] in
            offers.chain(parcel.discounts.iter().map(|taken| self.discount_row(taken)))
        {
            let colon = if items.is_empty() { "" } else { ":\n" };
            section.add([String::new(), format!("{name}{colon}{items}"), regular, paid]);
        }
        section.add([String::new(), "shipping".into(), String::new(), self.money(parcel.shipping)]);
    }

    fn list_plan(&self, plan: &Plan, section: &mut Section) {
        let blank = String::new;
        plan.offers.iter().for_each(|used| section.add(self.offer_row(used)));
        for single in &plan.singles {
            let items = format!("{} x {}", single.count, called("product", &single.product));
            section.add(["singly".into(), items, self.money(single.paid), self.money(single.paid)]);
        }
        plan.discounts.iter().for_each(|taken| section.add(self.discount_row(taken)));
        plan.parcels.iter().for_each(|parcel| self.list_parcel(parcel, section));
        for variable in &plan.variables {
            section.add([
                format!("{} = {}", variable.name, variable.value),
                blank(),
                blank(),
                self.money(variable.paid),
            ]);
        }
        let regular = plan.saving_on_bought().map(|_| self.money(plan.regular_of_bought()));
        section.add(["total".into(), blank(), regular.unwrap_or_default(), self.money(plan.price)]);
    }

    fn relaxation(&self) -> Section {
        let mut section = Section::new(
            "The relaxation",
            &["product", "regular", "shadow price", "exactly"],
            &[0],
        );
        let in_fractions = match self.outcome.has_sellers {
            true => "items, offers and shipping could be paid for in fractions",
            false => "offers could be used in fractions",
        };
        let Some(relaxation) = &self.relaxation else {
            section.say(match self.is_relaxation_proven {
                true => format!("Even if {in_fractions}, there would be no plan."),
                false => "Time ran out before the relaxation was solved.".into(),
            });
            return section;
        };
        let (value, about) = (&relaxation.value, self.about(&relaxation.value));
        let unit = if self.outcome.decimals > 0 {
            format!(" in units of {}", self.money(1))
        } else {
            String::new()
        };
        let cost = match value {
            _ if value.0.denominator().is_one() => about,
            _ if is_readable(value) => format!("about {about}, or exactly {value}{unit}"),
            _ => format!("about {about}"),
        };
        section.say(format!(
            "If {in_fractions}, the basket would cost {cost}.{} {}",
            self.fractions(relaxation),
            self.gap(value)
        ));
        let shows_fractions = !self.outcome.has_sellers
            && relaxation.shadow_prices.iter().all(|shadow| is_readable(&shadow.value));
        let (condition, exactly) = (
            if self.outcome.has_sellers { "listings" } else { "offers" },
            if shows_fractions { format!(", and exactly{unit}") } else { String::new() },
        );
        section.say(format!(
            "A shadow price is what one item adds to that cost, as long as the same {condition} stay in use. It is given rounded{exactly}."
        ));
        for shadow in &relaxation.shadow_prices {
            let regular = self.regular(&shadow.product);
            section.add([
                called("product", &shadow.product),
                regular,
                self.about(&shadow.value),
                if shows_fractions { shadow.value.to_string() } else { String::new() },
            ]);
        }
        section
    }

    fn fractions(&self, relaxation: &Relaxation) -> String {
        let broken = relaxation.uses.iter().filter(|(_, uses)| !uses.0.denominator().is_one());
        let name = |offer| called("offer", self.instance.shop.offer_names.get(offer));
        let named: Vec<String> =
            broken.map(|(offer, uses)| format!("{uses} of {}", name(*offer))).collect();
        match named.len() {
            0 => String::new(),
            1..=MOST_USES_NAMED if relaxation.uses.iter().all(|entry| is_readable(&entry.1)) => {
                format!(" It would use {}.", named.join(", "))
            }
            1 => " It would use a fraction of one offer.".into(),
            many => format!(" It would use {many} offers in fractions."),
        }
    }

    fn gap(&self, Fraction(value): &Fraction) -> String {
        let least = i128::try_from(value.ceil()).unwrap_or(i128::MAX);
        let gap = self.outcome.price().map(|price| i128::from(price) - least);
        let bound = format!("So no plan costs less than {}", self.money(least));
        match (self.outcome.status, gap) {
            (Status::Infeasible, _) => {
                "So it is the need for whole numbers that leaves no plan.".into()
            }
            (_, Some(0)) => format!("{bound}, which alone proves that this plan is the cheapest."),
            (Status::Optimal, Some(gap)) => format!(
                "{bound}. Whole numbers cost {} more, which the search proves.",
                self.money(gap)
            ),
            _ => format!("{bound}."),
        }
    }
}

fn is_readable(Fraction(value): &Fraction) -> bool {
    *value.denominator() <= UBig::from(LARGEST_DENOMINATOR)
}

fn capitalised(text: &str) -> String {
    let (first, rest) = text.split_at_checked(1).unwrap_or(("", text));
    first.to_uppercase() + rest
}

pub(super) fn times(count: u64) -> String {
    if count == 1 { "once".into() } else { format!("{count} times") }
}
