//! Cuts English into words and numbers, in a form in which they can be compared.

use num_rational::Ratio;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::syntax::ast::Span;

pub type Amount = Ratio<i128>;

/// A longer run of digits is a name. The bound keeps all sums and products of amounts in range.
const MOST_DIGITS: usize = 13;
const CARDINALS: &str = "zero one two three four five six seven eight nine ten eleven twelve thirteen \
    fourteen fifteen sixteen seventeen eighteen nineteen";
const TENS: &str = "twenty thirty forty fifty sixty seventy eighty ninety";
const POWERS: &str = "hundred thousand million billion";
const ORDINALS: &str =
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth";
const AUXILIARIES: &str = "is are was were be been has have had does do did will would can must";
const IRREGULAR_PARTICIPLES: &str =
    "bought built caught drawn flown found heard held made met seen shown sold sung worn written";
/// Words that say nothing of which member or list is meant.
const COMMON: &str = "a an the of in on at to for from by with and or not one ones other who whose \
    whoever that which it its he she they his her their all each every everyone person people unique \
    something mr mrs ms miss dr as somewhere exactly s";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Numeral {
    Digits,
    Spelled,
    Ordinal,
    /// The amount is the minutes of a time such as 8:30.
    Clock,
}

#[derive(Clone, Debug)]
pub struct Word {
    /// It is in lower case, without accents.
    pub text: String,
    pub number: Option<(Amount, Numeral)>,
    pub is_capitalised: bool,
    pub span: Span,
}

fn position(list: &str, word: &str) -> Option<i128> {
    list.split_whitespace().position(|it| it == word).map(|it| it as i128)
}

impl Word {
    pub fn new(text: &str, span: Span) -> Self {
        let folded =
            text.nfd().filter(|&it| !is_combining_mark(it)).collect::<String>().to_lowercase();
        let spelled =
            position(CARDINALS, &folded).or(position(TENS, &folded).map(|it| 10 * (it + 2)));
        let number = match (spelled, position(ORDINALS, &folded)) {
            (Some(number), _) => Some((number.into(), Numeral::Spelled)),
            (_, Some(at)) => Some(((at + 1).into(), Numeral::Ordinal)),
            _ if folded == "half" => Some((Amount::new(1, 2), Numeral::Spelled)),
            _ => None,
        };
        Self { text: folded, number, is_capitalised: text.starts_with(char::is_uppercase), span }
    }

    /// Whether it is one of the words of a list, which has spaces between them.
    pub fn is_in(&self, list: &str) -> bool {
        position(list, &self.text).is_some()
    }

    pub fn is_auxiliary(&self) -> bool {
        self.is_in(AUXILIARIES)
    }

    pub fn is_participle(&self) -> bool {
        self.is_in(IRREGULAR_PARTICIPLES)
            || self.text.len() > 4
                && self.text.ends_with("ed")
                && !self.is_in("placed ranked seeded followed")
    }

    pub fn is_initial(&self) -> bool {
        self.is_capitalised && self.text.len() == 1 && !self.is_in("a i")
    }

    pub fn is_common(&self) -> bool {
        self.is_in(COMMON) || self.is_auxiliary() || self.is_in(", ;")
    }

    pub fn is_currency(&self) -> bool {
        self.is_in("$ £ € ¥")
    }

    /// Returns its value, if it is a number that counts or measures.
    pub fn cardinal(&self) -> Option<Amount> {
        self.number.filter(|it| matches!(it.1, Numeral::Digits | Numeral::Spelled)).map(|it| it.0)
    }

    pub fn ordinal(&self) -> Option<usize> {
        let (amount, _) = self.number.filter(|it| it.1 == Numeral::Ordinal)?;
        amount.to_integer().try_into().ok()
    }
}

/// Whether two words are the same, or one is the plural of the other.
pub fn are_alike(a: &str, b: &str) -> bool {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    let stem = short.bytes().zip(long.bytes()).take_while(|(a, b)| a == b).count();
    match (&short.as_bytes()[stem..], &long.as_bytes()[stem..]) {
        (b"", b"") => true,
        (b"", b"s" | b"es") | (b"y", b"ies") | (b"f", b"ves") => short.len() > 1,
        _ => false,
    }
}

/// Returns the words of a text that starts at the byte `offset` of its file.
pub fn words(text: &str, offset: usize) -> Vec<Word> {
    let mut found = Vec::<Word>::new();
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        let (rest, is_at_a_start) = (&text[at..], !text[..at].ends_with(char::is_alphanumeric));
        let is_signed =
            is_at_a_start && "-−".contains(first) && starts_with_digit(&rest[first.len_utf8()..]);
        let span = |length: usize| Span { start: offset + at, end: offset + at + length };
        at += if first.is_ascii_digit() || is_signed {
            let (length, number) = numeral(rest);
            push(&mut found, Word { number, ..Word::new(&rest[..length], span(length)) });
            length
        } else if first.is_alphabetic() {
            let (length, parts) = letters(rest);
            parts.iter().for_each(|it| push(&mut found, Word::new(it, span(length))));
            length
        } else {
            let length = first.len_utf8();
            let fraction = ['¼', '½', '¾'].iter().position(|&it| it == first);
            let number = fraction.map(|it| (Amount::new(it as i128 + 1, 4), Numeral::Digits));
            match first {
                '\'' | '’' | '′'
                    if !is_at_a_start
                        && starts_with_digit(rest[length..].trim_start())
                        && found.last().is_some_and(|it| it.number.is_some()) =>
                {
                    found.push(Word::new("ft", span(length)))
                }
                '"' | '”' | '″'
                    if matches!(&found[..], [.., feet, _] if feet.text == "ft")
                        && text[..at].ends_with(|it: char| it.is_ascii_digit()) =>
                {
                    found.push(Word::new("in", span(length)))
                }
                '(' | ')' => found.push(Word::new(",", span(length))),
                '&' => found.push(Word::new("and", span(length))),
                '—' | '–' if text[..at].ends_with(' ') => {
                    found.push(Word::new(",", span(length)))
                }
                _ if number.is_some() || ",;$£€¥¢%°+".contains(first) => {
                    push(&mut found, Word { number, ..Word::new(&rest[..length], span(length)) })
                }
                _ => {}
            }
            length
        };
    }
    found
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|it: char| it.is_ascii_digit())
}

/// Adds a word, or joins it to the number before it, as in "twenty five", "1 1/2" and "3 million".
fn push(found: &mut Vec<Word>, word: Word) {
    if word.is_in(POWERS)
        && matches!(&found[..], [.., half, a] if half.text == "half" && a.text == "a")
    {
        found.pop();
    }
    if word.text == "half"
        && matches!(&found[..], [.., number, and, a] if number.cardinal().is_some() && and.text == "and" && a.text == "a")
    {
        found.truncate(found.len() - 2);
    }
    let power = position(POWERS, &word.text).map(|it| (3 * it).max(2) as u32);
    let last = found.last().and_then(|it| Some((it.cardinal()?, it.is_in(TENS))));
    let whole = match (last, word.cardinal(), power) {
        (Some((last, _)), _, Some(power)) if last < 1_000_000.into() => last * 10_i128.pow(power),
        (Some((last, true)), Some(own), _) if own < 10.into() => last + own,
        (Some((last, _)), Some(own), _)
            if last.is_integer()
                && word.text.contains(['/', '¼', '½', '¾', 'h'])
                && own < 1.into() =>
        {
            last + own
        }
        _ => return found.push(word),
    };
    if let Some(Word { text, number: Some((amount, _)), span, .. }) = found.last_mut() {
        (*text, *amount, span.end) = (format!("{text} {}", word.text), whole, word.span.end);
    }
}

/// Reads a run of letters. It gives two words for "isn't" and "Ann's", and one for "B.C.E."
fn letters(text: &str) -> (usize, Vec<String>) {
    let is_letter = |it: char| it.is_alphabetic() || is_combining_mark(it);
    let run = |text: &str| text.find(|it| !is_letter(it)).unwrap_or(text.len());
    let (mut length, mut word) = (run(text), text[..run(text)].to_owned());
    let is_initial = word.chars().count() == 1;
    loop {
        let mut rest = text[length..].chars();
        let (Some(mark), after) = (rest.next(), rest.as_str()) else { break };
        let more = &after[..run(after)];
        let is_apostrophe = "'’ʼ".contains(mark) && !more.is_empty();
        if !(is_apostrophe || is_initial && mark == '.' && more.chars().count() == 1) {
            break;
        }
        length += mark.len_utf8() + more.len();
        match &*more.to_lowercase() {
            "t" if is_apostrophe => return (length, vec!["does".into(), "not".into()]),
            "s" if is_apostrophe => return (length, vec![word, "s".into()]),
            _ => word += more,
        }
    }
    (length, if word == "cannot" { vec!["can".into(), "not".into()] } else { vec![word] })
}

/// Reads a number such as 1,250.5, -3, 2/3, 8:30 or 4th.
fn numeral(text: &str) -> (usize, Option<(Amount, Numeral)>) {
    let digits = |from: usize| text[from..].bytes().take_while(u8::is_ascii_digit).count();
    let start = text.find(|it: char| it.is_ascii_digit()).unwrap_or(0);
    let mut end = start + digits(start);
    while text[end..].starts_with(',') && digits(end + 1) == 3 {
        end += 4;
    }
    let (whole, mark) = (text[start..end].replace(',', ""), text[end..].chars().next());
    let has_part = mark.is_some_and(|it| ".:/".contains(it)) && digits(end + 1) > 0;
    let part = if has_part { &text[end + 1..][..digits(end + 1)] } else { "" };
    end += part.len() + usize::from(has_part);
    let ending = text[end..].split(|it: char| !it.is_alphabetic()).next().unwrap_or_default();
    let is_ordinal = ["st", "nd", "rd", "th"].contains(&&*ending.to_lowercase());
    let is_short = whole.len() <= MOST_DIGITS && part.len() <= 4;
    let values =
        whole.parse::<i128>().ok().filter(|_| is_short).map(|it| (it, part.parse().unwrap_or(0)));
    let number = values.and_then(|(whole, own): (i128, i128)| match mark.filter(|_| has_part) {
        Some('.') => {
            Some((Amount::new(own, 10_i128.pow(part.len() as u32)) + whole, Numeral::Digits))
        }
        Some(':') => Some(((60 * whole + own).into(), Numeral::Clock)),
        // Anything else with a slash is more likely a date.
        Some(_) => (whole < own && own <= 64).then(|| (Amount::new(whole, own), Numeral::Digits)),
        None => Some((whole.into(), if is_ordinal { Numeral::Ordinal } else { Numeral::Digits })),
    });
    let signed = number.map(|(amount, form)| (if start > 0 { -amount } else { amount }, form));
    (end + if is_ordinal { 2 } else { 0 }, signed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_lose_what_does_not_tell_them_apart() {
        let found = words("Zoë’s “F-150” isn't at 8 a.m., & O'Neil won't", 0);
        let texts: Vec<_> = found.iter().map(|it| &*it.text).collect();
        assert_eq!(texts.join(" "), "zoe s f 150 does not at 8 am , and oneil does not");
    }

    #[test]
    fn numbers_are_read_as_people_write_them() {
        for (text, expected) in [
            ("1,250.5", "2501/2"),
            ("-3", "-3"),
            ("1.2 million", "1200000"),
            ("twenty-five", "25"),
            ("2 1/4", "9/4"),
            ("1½", "3/2"),
            ("one and a half", "3/2"),
            ("8:30", "510"),
            ("22nd", "22"),
        ] {
            let [word] = &words(text, 0)[..] else { panic!("{text}") };
            assert_eq!(word.number.unwrap().0.to_string(), expected);
        }
    }
}
