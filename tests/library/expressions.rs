//! The conveniences of typed handles, with no solver.

use satisfiability::ndarray::{Array2, array};
use satisfiability::prelude::*;
use satisfiability::{BigInt, BigRational, BitVecValue, Error, FloatValue, Numeric, Result};

#[test]
fn the_rust_type_says_how_bits_are_read() -> Result<()> {
    let (model, word) = (Model::new(), BitVec::<16>::from(0xFFFE));
    assert_eq!(model.eval_as::<u16>(&word)?, 0xFFFE);
    assert_eq!(model.eval_as::<usize>(&word)?, 0xFFFE);
    assert_eq!(model.eval_as::<i16>(&word)?, -2);
    assert_eq!(model.eval_as::<i8>(&word)?, -2);
    assert_eq!(model.eval_as::<BigInt>(&word)?, BigInt::from(-2));
    assert!(matches!(model.eval_as::<u8>(&word), Err(Error::Conversion { .. })));
    assert!(model.eval_as::<i8>(&BitVec::<16>::from(128)).is_err());
    Ok(())
}

#[test]
fn a_float_is_exact_or_names_the_way_to_round() -> Result<()> {
    let model = Model::new();
    assert_eq!(model.eval_as::<f64>(&(Int::from(3) / 8))?, 0.375);
    assert_eq!(model.eval_as::<f32>(&Int::from(1 << 24))?, 16_777_216.0);
    assert_eq!(model.eval_as::<f64>(&Float32::from(0.1))?, f64::from(0.1_f32));
    let huge = Int::from(BigInt::from(1) << 2000_u32).to_real();
    for real in [Int::from(1) / 3, Int::from(1) / 10, Int::from((1_u64 << 53) + 1).to_real(), 1 / &huge, huge] {
        assert!(model.eval_as::<f64>(&real).unwrap_err().to_string().contains("approximate"));
    }
    assert!(model.eval_as::<f32>(&Int::from((1 << 24) + 1)).is_err());
    assert!(model.eval_as::<f32>(&Float64::from(0.1)).is_err());
    Ok(())
}

#[test]
fn collections_are_read_in_their_shape() -> Result<()> {
    let model = Model::new();
    let bytes = [1, 255].map(BitVec::<8>::from);
    assert_eq!(model.eval_as::<[u8; 2]>(&bytes)?, [1, 255]);
    assert_eq!(model.eval_as::<Vec<i8>>(&bytes[1..])?, [-1]);
    let grid = array![[1, 2, 3], [4, 5, 6]].map(Int::from);
    assert_eq!(model.eval_as::<Array2<u8>>(&grid.t())?, array![[1, 4], [2, 5], [3, 6]]);
    assert_eq!(model.eval_as::<Vec<u8>>(&grid.row(1))?, [4, 5, 6]);
    let (text, rows): (String, Vec<Vec<u32>>) = model.eval_as(&(Str::from("a"), vec![vec![&bytes[0]], vec![]]))?;
    assert_eq!((text.as_str(), rows), ("a", vec![vec![1], vec![]]));
    Ok(())
}

#[test]
fn a_handle_tells_its_name_and_its_value() {
    let x = BitVec::<8>::var("x y");
    assert_eq!(x.variable_name(), Some("x y"));
    assert_eq!(Int::fresh("step").variable_name(), Some("step"));
    assert_eq!((&x + 1).variable_name(), None);
    assert!(!x.is_constant() && x.to_value().is_none() && x.to_value_as::<u8>().is_none());
    let seven = Int::from(3) + 4;
    assert!(seven.is_constant());
    assert_eq!(seven.to_value(), Some(BigInt::from(7)));
    assert_eq!(seven.to_value_as::<u8>(), Some(7));
    assert_eq!((-seven).to_value_as::<u8>(), None);
    assert!(!(Int::from(1) / 0).is_constant());
}

#[test]
fn a_value_becomes_a_handle_of_its_own_sort_only() -> Result<()> {
    let byte = BitVecValue::new(7, 8)?;
    assert_eq!(BitVec::<8>::from(byte.clone()).checked()?.to_string(), "#x07");
    assert!(BitVec::<16>::from(byte).checked().is_err());
    assert!(Float32::from(FloatValue::from(1.5_f32)).checked().is_ok());
    assert!(Float32::from(FloatValue::from(1.5_f64)).checked().is_err());
    let table = Model::new().eval(&Array::<Int, Int>::constant(4))?;
    assert_eq!(Array::<Int, Int>::from(table.clone()).select(0).to_string(), "4");
    assert!(Array::<Int, Bool>::from(table).checked().is_err());
    Ok(())
}

#[test]
fn rotation_by_a_term_agrees_with_rotation_by_a_number() -> Result<()> {
    for width in [1, 2, 3, 5, 8] {
        let (bits, distance) = (DynBitVec::constant(0b1011_0001 % (1 << width), width), DynBitVec::var("by", width));
        for amount in 0..1 << width {
            let mut model = Model::new();
            model.set(&distance, BitVecValue::new(amount, width)?)?;
            assert!(model.eval(&bits.rotate_left_by(&distance).eq(bits.rotate_left(amount)))?);
            assert!(model.eval(&bits.rotate_right_by(&distance).eq(bits.rotate_right(amount)))?);
        }
    }
    let error = DynBitVec::var("x", 8).rotate_left_by(DynBitVec::var("y", 3)).checked().unwrap_err();
    assert!(error.to_string().contains("(_ BitVec 8) and (_ BitVec 3)"), "{error}");
    Ok(())
}

#[test]
fn bit_vectors_have_sums_and_products() {
    fn of_numbers<N: Numeric>(numbers: Vec<N>) -> N::Sum {
        sum(numbers)
    }
    assert_eq!(of_numbers(vec![1, 2]).to_string(), "3");
    let bytes = [200, 100, 3].map(BitVec::<8>::from);
    assert_eq!(sum(&bytes).to_value_as::<u8>(), Some(47));
    assert_eq!(bytes.iter().product::<BitVec<8>>().to_value_as::<u8>(), Some(96));
    assert_eq!(product(&bytes[..0]).to_string(), "#x01");
    assert_eq!(bytes.iter().map(BitVec::dynamic).sum::<DynBitVec>().to_string(), "#x2f");
    assert!(sum(Vec::<DynBitVec>::new()).checked().unwrap_err().to_string().contains("no width"));
}

#[test]
fn branches_may_be_literals_or_mixed_numbers() -> Result<()> {
    let (p, n, r, s) = (Bool::var("p"), Int::var("n"), Real::var("r"), Str::var("s"));
    let half = BigRational::new(1.into(), 2.into());
    let reals: [(Real, &str); 6] = [
        (p.ite(&n, &r), "(ite p (to_real n) r)"),
        (p.ite(r.clone(), n.clone()), "(ite p r (to_real n))"),
        (p.ite(&n, 2.0), "(ite p (to_real n) 2.0)"),
        (p.ite(1, 2.0), "(ite p 1.0 2.0)"),
        (p.ite(2.0, &r), "(ite p 2.0 r)"),
        (p.ite(half, &n), "(ite p (/ 1.0 2.0) (to_real n))"),
    ];
    for (real, text) in reals {
        assert_eq!(real.to_string(), text);
    }
    assert_eq!(p.ite("a", "b").len().to_string(), r#"(str.len (ite p "a" "b"))"#);
    assert_eq!(p.ite('a', &s).to_string(), r#"(ite p "a" s)"#);
    assert_eq!(p.ite(false, !&p).to_string(), "(ite p false (not p))");
    assert_eq!(p.ite(BitVecValue::new(1, 4)?, BitVecValue::new(2, 4)?).to_string(), "(ite p #x1 #x2)");
    let flag: BitVec<4> = p.ite_as(1, -1);
    assert_eq!(flag.to_string(), "(ite p #x1 #xf)");
    assert!(p.ite_as::<BitVec<4>>(16, 0).checked().is_err());
    Ok(())
}

#[test]
fn substitution_keeps_the_type() -> Result<()> {
    let (x, y) = (BitVec::<8>::var("x"), BitVec::<8>::var("y"));
    let swapped: BitVec<8> = (&x - &y).substitute([(&x, &y), (&y, &x)])?;
    assert_eq!(swapped.to_string(), "(bvsub y x)");
    assert_eq!(x.ult(&y).with(&x, 3).with(&y, BitVec::<8>::of(&x)).to_string(), "(bvult #x03 x)");
    assert!(x.with(&(&x + 1), 3).checked().is_err());
    assert!(x.ult(&y).substitute([(&x, Int::from(1))]).is_err());
    Ok(())
}

#[test]
fn a_users_own_lt_on_bit_vectors_is_not_hidden() {
    trait Unsigned {
        fn lt(&self, other: u8) -> Bool;
    }
    impl Unsigned for BitVec<8> {
        fn lt(&self, other: u8) -> Bool {
            self.ult(other)
        }
    }
    assert_eq!(BitVec::<8>::var("x").lt(3).to_string(), "(bvult x #x03)");
}

#[test]
fn words_go_to_bytes_and_back() -> Result<()> {
    let word = BitVec::<32>::from(0x0102_0304);
    assert_eq!(Model::new().eval_as::<Vec<u8>>(&word.to_le_bytes())?, 0x0102_0304_u32.to_le_bytes());
    assert_eq!(Model::new().eval_as::<Vec<u8>>(&word.to_be_bytes())?, [1, 2, 3, 4]);
    assert_eq!(BitVec::<32>::from_le_bytes([4, 3, 2, 1]).term(), word.term());
    assert_eq!(DynBitVec::from_be_bytes([1, 2, 3]).to_string(), "#x010203");
    assert!(BitVec::<32>::from_le_bytes([1, 2, 3]).checked().is_err());
    assert!(DynBitVec::from_le_bytes([0_u8; 0]).checked().is_err());
    for misfit in [DynBitVec::var("odd", 12), DynBitVec::var("invalid", 0)] {
        assert!(DynBitVec::from_le_bytes(misfit.to_le_bytes()).checked().is_err());
    }
    Ok(())
}

#[test]
fn an_index_chooses_an_option_or_the_last() {
    let options = ["a", "b", "c"].map(Str::var);
    let by_int = [-1, 0, 1, 2, 3].map(|index| choose(&Int::from(index), &options).to_string());
    assert_eq!(by_int, ["c", "a", "b", "c", "c"]);
    assert_eq!(choose(&DynBitVec::constant(1, 2), &options).to_string(), "b");
    assert!(choose(&Int::var("index"), &options[..0]).checked().is_err());
}

#[test]
fn a_model_fills_in_some_variables() -> Result<()> {
    let (holes, flag, x) = (BitVec::<4>::vector("hole", 2), Bool::var("flag"), BitVec::<4>::var("x"));
    let mut model = Model::new();
    model.set(&holes[1], BitVecValue::new(9, 4)?)?;
    model.set(&x, BitVecValue::new(1, 4)?)?;
    let sketch = flag.ite(&holes[0], &x + &holes[1]);
    assert_eq!(model.substitute(&sketch, &(&holes, &flag))?.to_string(), "(bvadd x #x9)");
    assert!(model.substitute(&sketch, &(&x + 1)).is_err());
    Ok(())
}
