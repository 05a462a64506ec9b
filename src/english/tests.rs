//! Each form of clue and of layout, against what it is taken to mean. No engine chooses a reading here.

use super::{Reading, Sense, Vocabulary, read};

const FAIR: &str = "Names: Ida, Joel, Kiran, Mrs. Lotte Berg\n\
    Prices: $4.50, $5.00, $5.50, $6.00\nCakes: carrot, lemon drizzle, walnut, Black and White\n\
    Ages: 20, 30, 40, 50\nPlaces: first, second, third, fourth\n";
const STREET: &str = "Five houses stand in a row.\nColours: red, green, blue, white, yellow\n\
    Owners: Brit, Swede, Dane, German, Norwegian\nHobbies: painting, chess, gardening, golf, rowing\n";

fn reading(text: &str) -> Reading {
    read(text, Vocabulary::built_in(), &mut |_| None)
        .unwrap_or_else(|it| panic!("{}", it.remark.message))
}

fn meaning(lists: &str, sentence: &str) -> String {
    match &reading(&format!("{lists}\n1. {sentence}")).clues[0].sense {
        Sense::Read { meaning, .. } => meaning.clone(),
        Sense::Ambiguous(meanings) => meanings.join(" | "),
        Sense::Unread(remark) => format!("! {}", remark.message),
    }
}

/// Each line has a sentence, `=>`, and the start of what it is taken to mean.
#[track_caller]
fn check(lists: &str, cases: &str) {
    let cases = cases.lines().filter_map(|it| it.trim().split_once(" => "));
    let found = cases.map(|(sentence, expected)| (sentence, meaning(lists, sentence), expected));
    let wrong: Vec<_> = found.filter(|(_, found, expected)| !found.starts_with(expected)).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn clues_of_who_goes_with_what() {
    check(
        FAIR,
        r#"
        Ida baked the walnut cake. => Ida goes with walnut
        The “Black & White” wasn’t Joel’s. => Black and White does not go with Joel
        Berg's cake was a drizzle. => Mrs. Lotte Berg goes with lemon drizzle
        Kiran charged 5 dollars. => Kiran goes with $5.00
        Kiran did not bake carrots or walnuts. => Kiran does not go with carrot and Kiran does not go with walnut
        Neither Ida nor Joel came 2nd. => second does not go with Ida and second does not go with Joel
        Ida is neither 30 nor the winner of third place. => Ida does not go with 30 (ages) and Ida does not go with third
        Joel baked either the walnut cake or the one for $6. => either Joel goes with walnut or Joel goes with $6.00, but not both
        Either Ida or Joel is 40. => either 40 (ages) goes with Ida, or 40 (ages) goes with Joel
        Of Ida and Joel, one is 20 and the other baked carrot cake. => either Ida goes with 20 (ages) and Joel goes with carrot, or Ida goes with carrot
        Ida, the walnut baker and the 50-year-old are three different people. => Ida, walnut and 50 (ages) are all different
        The four bakers were Ida, Joel, the one who came first and the carrot baker. => Ida, Joel, first and carrot are all different
        Ida and the walnut baker are not the same person. => Ida and walnut are different
        Ida, who is not 20, baked the walnut cake. => Ida does not go with 20 (ages) and Ida goes with walnut
        Ida is not the walnut baker, who is 20. => walnut goes with 20 (ages) and Ida does not go with walnut
        The walnut baker (who isn't Ida) is 20. => walnut does not go with Ida and walnut goes with 20 (ages)
        Ida, not Joel, baked the walnut cake. => Ida does not go with Joel and Ida goes with walnut
        Ida and Joel are 20 and 30, respectively. => Ida goes with 20 (ages) and Joel goes with 30 (ages)
        Ida and Joel are 20 and 30, in some order. => either Ida goes with 20 (ages) and Joel goes with 30 (ages), or
        Ida is 20 but did not come first. => Ida goes with 20 (ages) and Ida does not go with first
        Ida is 20. She came last. => Ida goes with 20 (ages) and Ida goes with fourth
        The oldest baker made the cheapest cake. => 50 (ages) goes with $4.50
        Joel is the second youngest. => Joel goes with 30 (ages)
        The walnut cake was first made by Ida. => walnut goes with Ida
        The baker who came first baked the walnut cake. => first goes with walnut
        The baker from the K-9 unit who made the walnut cake is Ida. => walnut goes with Ida
        The cake named after Ida is the walnut one. => Ida goes with walnut
    "#,
    );
}

#[test]
fn comparisons_find_their_list_and_their_direction() {
    check(FAIR, "
        Ida is older than Joel. => in ages, Ida is somewhere above Joel
        Ida is ten years younger than Joel. => in ages, Joel is exactly 10 years above Ida
        Ida is older than Joel by 20 years. => in ages, Ida is exactly 20 years above Joel
        Ida is at least 20 years older than Joel. => in ages, Ida is at least 20 years above Joel
        Ida's cake cost 50 cents less than Joel's. => in prices, Joel is exactly 50 cents above Ida
        Ida's cake was $1 more expensive than the walnut one. => in prices, Ida is exactly 1 $ above walnut
        Ida charged a dollar more than Joel. => in prices, Ida is exactly 1 dollar above Joel
        Ida was ranked higher than Joel. => in places, Joel is somewhere after Ida
        Ida finished two places behind Joel. => in places, Ida is exactly 2 places after Joel
        Ida finished just ahead of Joel. => in places, Joel is exactly 1 place after Ida
        Ida is not older than Joel. => in ages, Ida is not somewhere above Joel
        Ida is older than Joel but younger than Kiran. => in ages, Ida is somewhere above Joel and in ages, Kiran is somewhere above Ida
        Ida is older than both Joel and the walnut baker. => in ages, Ida is somewhere above Joel and in ages, Ida is somewhere above walnut
        Ida paid more than Joel but less than Kiran. => in prices, Ida is somewhere above Joel and in prices, Kiran is somewhere above Ida
        Ida is older than Joel, and Kiran has the walnut cake. => in ages, Ida is somewhere above Joel and Kiran goes with walnut
        Ida's cake sold sometime before Joel's. => in places, Joel is somewhere after Ida
        The 30-year-old paid more than Joel. => in prices, 30 (ages) is somewhere above Joel
    ");
}

#[test]
fn first_and_last_name_an_end_only_where_a_sentence_needs_one() {
    check(
        "Years: 2008, 2009, 2010\nOwners: Ken Jones, Uma, Hal\nShips: Zed, Trosny, Casputi\n",
        "
        The ship that was built first is Zed. => 2008 (years) goes with Zed
        Uma owns the last ship. => Uma goes with 2010 (years)
        The ship that first sailed in 2009 is Zed. => 2009 (years) goes with Zed
        Uma's first ship is Trosny. => Uma goes with Trosny
        Zed went on its first voyage 1 year before Trosny. => in years, Trosny is exactly 1 year after Zed
        The owner with the last name Jones has Zed. => Ken Jones goes with Zed
    ",
    );
}

#[test]
fn a_row_needs_no_list_of_its_own() {
    check(STREET, "
        The Swedish man lives in the middle house. => Swede goes with house 3
        The Englishman is in house 2. => Brit goes with house 2
        The gardener has the last house. => gardening goes with house 5
        The painter lives second from the right. => painting goes with house 4
        At one of the ends is the Dane. => either Dane goes with house 1, or Dane goes with house 5
        The Dane is not at either end. => Dane does not go with house 1 and Dane does not go with house 5
        The green house is directly to the left of the white one. => in houses, white is exactly 1 place after green
        The Dane lives somewhere to the right of the golfer. => in houses, Dane is somewhere after golf
        The Dane has a neighbour who plays chess. => in houses, Dane is exactly 1 place away from chess
        The Dane's next-door neighbour plays chess. => in houses, Dane is exactly 1 place away from chess
        Just to the right of the Dane lives the Brit. => in houses, Brit is exactly 1 place after Dane
        The Dane does not live next to the German. => in houses, Dane is not exactly 1 place away from German
        The Dane and the German are neighbours. => in houses, Dane is exactly 1 place away from German
        The Dane and the German are not next to each other. => in houses, Dane is not exactly 1 place away from German
        The Dane and the German live three houses apart. => in houses, Dane is exactly 3 houses away from German
        There are two houses between the red one and the Dane's. => in houses, red is exactly 3 places away from Dane
        The Dane is between the Brit and the Swede, in that order. => in houses, Dane is somewhere after Brit and in houses, Swede is somewhere after Dane
        The Dane is between the Brit and the Swede. => either in houses, Dane is somewhere after Brit
    ");
}

#[test]
fn amounts_are_converted_to_the_unit_of_the_clue() {
    for (list, comparison, expected) in [
        ("Times: 11:30am, noon, 1 p.m.", "left half an hour before", r#"(noon, "11:30am")"#),
        ("Times: 11:00, 12:00, 1:00", "left 2 hours after", r#"("1:00", "11:00")"#),
        ("Laps: 3:50, 4:00, 4:15", "was 15 seconds slower than", r#"("4:15", "4:00")"#),
        ("Months: Nov, Dec, Jan", "came 2 months after", "(Jan, Nov)"),
        ("Days: Friday, Monday, Tuesday", "came the day before", "(Tuesday, Monday)"),
        ("Dates: Jan 25, Feb 1, March 3", "came a week after", r#"("Feb 1", "Jan 25")"#),
        ("Years: 300 BC, 100 BC, 50 AD", "is 150 years older than", r#"("50 AD", "100 BC")"#),
        (
            "Sales: $0.9 million, $1.2 million, $2 million",
            "made $300,000 more than",
            r#"("$1.2 million", "$0.9 million")"#,
        ),
        ("Shares: 5%, 7.5%, 15%", "has 2.5 percent more than", r#"("7.5%", "5%")"#),
        (
            "Nails: 1/3 inch, 2/3 inch, 1 1/2 inches",
            "is 1/3 inch longer than",
            r#"("2/3 inch", "1/3 inch")"#,
        ),
        (
            "Heights: 5 ft 4 in, 5 ft 9 in, 6 ft",
            "is 3 inches taller than",
            r#"("6 ft", "5 ft 9 in")"#,
        ),
        (r#"Heights: 5'4", 5'9", 6'0""#, "is 3 inches taller than", r#"("6'0\"", "5'9\"")"#),
        ("Ages: 8 years, 9 years, 11 years", "was born a year before", r#"("9 years", "8 years")"#),
        ("Depths: 10 ft, 20 ft, 50 ft", "dived 10 feet below", r#"("20 ft", "10 ft")"#),
        ("Grades: 3rd, 4th, 6th", "is one grade ahead of", r#"("4th", "3rd")"#),
        (
            "Ways: 5 light years, 7 light years, 11 light years",
            "is 2 light years closer than",
            r#"("7 light years", "5 light years")"#,
        ),
        ("Floors: 1st, 2nd, 4th", "lives 2 floors above", r#"("4th", "2nd")"#),
    ] {
        let found = reading(&format!("Names: Ida, Joel, Kiran\n{list}\n1. Ida {comparison} Joel."));
        let table = found.script.split(": complete.\n").nth(1).and_then(|it| it.lines().next());
        assert!(
            table.is_some_and(|it| it.ends_with(&format!("{expected}.")) && !it.contains("), ")),
            "{}",
            found.script
        );
    }
}

#[test]
fn what_could_change_a_meaning_is_never_passed_over() {
    check(
        FAIR,
        r#"
        Ida is plumper than Joel. => ! I do not know the comparison "plumper than"
        Ida is 7 years older than Joel. => ! no two members of a list differ by "7 years"
        Ida is twice as old as the walnut baker. => ! I cannot place "twice"
        If Ida is 20, the walnut cake came first. => ! I cannot place "If"
        Ida sat opposite the walnut baker. => ! I cannot place "opposite"
        Ida envies the person who is 20. => ! I cannot place "envies"
        Ida's older brother baked the walnut cake. => ! I cannot place "older"
        Ida is under 30. => ! I cannot place "under"
        Ida is not 20 and neither is Joel. => ! I cannot place "neither is Joel"
        Ida baked the plum cake. => ! I need another member of the lists in "baked the plum cake"
        Ida taught Joel. => ! "Ida taught Joel" links two
        Ida is not the 20-year-old walnut baker. => ! I cannot place "not the 20-year-old walnut baker"
        Ida and Joel are three different people. => ! I need another member
        Ida is north of Joel. => in prices, Ida is somewhere above Joel | in prices, Joel is somewhere above Ida
    "#,
    );
}

#[test]
fn a_member_of_two_lists_is_placed_by_the_words_around_it() {
    check(
        "Names: Ida, Joel\nChildren: Ida, Max\nWins: 3, 4\nLosses: 4, 5\n",
        "
        Ida is the mother of Max. => Ida (names) goes with Max
        Joel's child is Ida. => Joel (names) goes with Ida (children)
        Whoever has 4 wins has 4 losses. => 4 (wins) goes with 4 (losses)
        Joel has 4. => Joel (names) goes with 4 (wins) | Joel (names) goes with 4 (losses)
    ",
    );
}

#[test]
fn every_layout_gives_the_same_puzzle() {
    let summary = |text: &str| {
        let found = reading(text);
        (found.lists, Vec::from_iter(found.clues.into_iter().map(|it| it.text)))
    };
    let clean = summary(
        "Names: Ida, Joel, Kiran\nPets: cat, dog, eel\n1. Ida has the cat.\n2. Joel has no eel.",
    );
    assert_eq!(clean.1.len(), 2);
    for text in [
        "A tale.\r\n\r\nNames : Ida, Joel and Kiran.\r\nPets : cat, dog, and eel.\r\n\r\nClues:\r\nIda has the cat.\r\nJoel has no eel.\r\n",
        "Match these: names, pets.\nNames:\n- Ida\n- Joel\n- Kiran\n\nPets\n• cat\n• dog\n• eel\n## Clues\n- Ida has the cat.\n- Joel has no eel.",
        "* **Names:** “Ida”, “Joel”, “Kiran”\n* **Pets:** `cat`,`dog`,`eel`\n(1) Ida  has the\n   cat.\n(2) Joel\u{a0}has no eel.\n\nWho has the dog?",
        "Names:\nIda; Joel; Kiran\nPets - cat, dog, eel\nHere is what we know.\nIda has the cat. Joel has no eel. Who has what?",
        "Names\nIda\nJoel\nKiran\n\nPets:\ncat\ndog\neel\nClues\n1. There are three children.\n2. Ida has the cat.\n3. Joel has no eel.",
        "Category 1: Names (Ida, Joel, Kiran)\nPets\ncat / dog / eel\n1. Ida has the cat.\n2. Joel has no eel.",
        "Names\tIda\tJoel\tKiran\rPets\tcat\tdog\teel\r1) Ida has the cat. 2) Joel has no eel.",
    ] {
        assert_eq!(summary(text), clean, "{text}");
    }
    let joined = summary("Names: Ida, Joel\nDishes: soup, fish and chips\n1. Ida has soup.");
    assert_eq!(joined.0[1].1, ["soup", "fish and chips"]);
}

#[test]
fn a_text_that_is_no_puzzle_is_refused_with_its_cause() {
    let eleven = (0..11).map(|it| it.to_string()).collect::<Vec<_>>().join(", ");
    for (text, cause) in [
        (String::new(), "it has no lists"),
        ("Names: Ida, Joel\nIda is tall.".into(), "only one list"),
        ("Names: Ida, Joel\nPets: cat, dog\n".into(), "no clue follows"),
        (
            "Names: Ida, Joel\nPets: cat, dog, eel\nAges: 1, 2\n1. Ida is 1.".into(),
            "has 3 members, but `Names` has 2",
        ),
        ("Names: Ida, Ida\nPets: cat, dog\n1. Ida has the cat.".into(), "has `Ida` twice"),
        (format!("Ages: {eleven}\nSizes: {eleven}\n"), "at most 10 members"),
        ("word ".repeat(5_000), "at most 20 kB"),
    ] {
        let refusal = read(&text, Vocabulary::built_in(), &mut |_| None).err().unwrap();
        assert!(refusal.remark.message.contains(cause), "{}", refusal.remark.message);
    }
}

#[test]
fn a_set_is_named_in_the_plural() {
    let found = reading("Name: Ida, Joel\nLunch: soup, stew\nHobby: golf, chess\n1. Ida has soup.");
    for start in ["set names =", "set lunches =", "set hobbies =", "slot lunch(", "slot hobby("] {
        assert!(found.script.contains(start), "{}", found.script);
    }
}
