//! The zebra puzzle, in Rust's own enums and a struct. Run it with `--features derive`.

use satisfiability::prelude::*;

#[derive(Symbolic, Debug, PartialEq)]
enum Nation {
    English,
    Spanish,
    Ukrainian,
    Norwegian,
    Japanese,
}

#[derive(Symbolic, Debug)]
enum Colour {
    Red,
    Green,
    Ivory,
    Yellow,
    Blue,
}

#[derive(Symbolic, Debug, PartialEq)]
enum Pet {
    Dog,
    Snails,
    Fox,
    Horse,
    Zebra,
}

#[derive(Symbolic, Debug)]
enum Drink {
    Coffee,
    Tea,
    Milk,
    Juice,
    Water,
}

#[derive(Symbolic, Debug)]
enum Sport {
    Golf,
    Chess,
    Rowing,
    Tennis,
    Judo,
}

#[derive(Symbolic, Debug)]
struct House {
    nation: Nation,
    colour: Colour,
    pet: Pet,
    drink: Drink,
    sport: Sport,
}

type Clue = fn(&HouseExpr) -> Bool;

pub(crate) fn main() -> satisfiability::Result<()> {
    let street = HouseExpr::vector("house", 5).to_vec();
    let same = |one: Clue, other: Clue| or(street.iter().map(|house| one(house) & other(house)));
    let left_of = |one: Clue, other: Clue| or(street.windows(2).map(|pair| one(&pair[0]) & other(&pair[1])));
    let next_to = |one: Clue, other: Clue| left_of(one, other) | left_of(other, one);

    let mut solver = Backend::auto()?.start()?;
    solver.assert_all([
        distinct(street.iter().map(HouseExpr::nation)),
        distinct(street.iter().map(HouseExpr::colour)),
        distinct(street.iter().map(HouseExpr::pet)),
        distinct(street.iter().map(HouseExpr::drink)),
        distinct(street.iter().map(HouseExpr::sport)),
        street[0].nation().eq(Nation::Norwegian),
        street[2].drink().eq(Drink::Milk),
        same(|house| house.nation().is_english(), |house| house.colour().is_red()),
        same(|house| house.nation().is_spanish(), |house| house.pet().is_dog()),
        same(|house| house.colour().is_green(), |house| house.drink().is_coffee()),
        same(|house| house.nation().is_ukrainian(), |house| house.drink().is_tea()),
        same(|house| house.sport().is_golf(), |house| house.pet().is_snails()),
        same(|house| house.sport().is_chess(), |house| house.colour().is_yellow()),
        same(|house| house.sport().is_tennis(), |house| house.drink().is_juice()),
        same(|house| house.nation().is_japanese(), |house| house.sport().is_judo()),
        left_of(|house| house.colour().is_ivory(), |house| house.colour().is_green()),
        next_to(|house| house.sport().is_rowing(), |house| house.pet().is_fox()),
        next_to(|house| house.sport().is_chess(), |house| house.pet().is_horse()),
        next_to(|house| house.nation().is_norwegian(), |house| house.colour().is_blue()),
    ])?;

    let solutions = solver.solutions(&street).collect::<Result<Vec<_>, _>>()?;
    assert_eq!(solutions.len(), 1);
    let houses: Vec<House> = solutions[0].eval(&street)?;
    for house in &houses {
        println!("{house:?}");
    }
    assert!(houses.iter().any(|house| house.pet == Pet::Zebra && house.nation == Nation::Japanese));
    Ok(())
}
