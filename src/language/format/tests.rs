use super::layout::DEEPEST_INDENT;
use super::{Storage, Unformatted, format};
use crate::calculus::Names;
use crate::calculus::print::Charset;
use crate::language::report::Code;
use crate::language::source::Source;
use crate::language::syntax::Tokens;

const ASCII: &str = r#"-- Every form of the language.
import std.pairs;
import "my lemmas.lla";
atom X, Y : 1;  -- narrow
atom Wide : 20; -- wide
type T(A) = forall B. A * B + (A /\ B) -> mu C. C;
formula F(A, B) = forall Z:1 W:2. (A * ~B | down X^ + up (Y /\ Y)) -o nu S. !?S \/ F(A, B)^^;
term t = \f x. mu a [b] let y, z = (f, x) in case y of { inl p -> (f)p | inr q -> inl (f (q)) };
process P(x y) = (new z)(x = z | !'z(a b).[!down]a<b> + y().1) | (new w) Q(w) | [[t (x)]]^(!, )(y);
modality m = (down up, ?);

theorem a : 'x<y> |- () : X, x y : exists Z. Z
proof
  up u(x); down v(y); forall x as Z; exists x with X * Y; protocol [?!] u(y);
  cut z : X | Y
    { use a(x y) }
    { with a(x) b(y) {
      -- Inside.
      show |- x : X^;
      todo
    } {} }
qed

typing b : x : A |- mu a [a] x : A * A | a : A + A
proof mu; inst forall B. B with (A); case A + A { var } { inl; var } { use b } qed

theorem c :
  |- X^, X
derivation
   9. z = y       |- z : X^, y : X   by ax;
  10. 'x(z).P(z)  |- x : up X^       by up 9;
qed

translate b by (!, ?!) delayed as d;
check not reduces (new x) [[x]]^m(u) ->* 1;
check valid classical (!?, ?);
check subtype types (A * A) <= A;
check congruent (x = y) == 1;
"#;

const UNICODE: &str = r#"-- Every form of the language.
import std.pairs;
import "my lemmas.lla";
atom X, Y : 1;  -- narrow
atom Wide : 20; -- wide
type T(A) = ∀B. A × B + (A ∩ B) → μC. C;
formula F(A, B) = ∀Z:1 W:2. (A ⊗ ~B ⅋ ↓X^⊥ ⊕ ↑(Y ∧ Y)) ⊸ νS. !?S ∨ F(A, B)^⊥^⊥;
term t = λf x. μa[b] let y, z = (f, x) in case y of { inl p → (f)p | inr q → inl (f (q)) };
process P(x y) = (νz)(x = z | !'z(a b).[!↓]a⟨b⟩ + y().1) | (νw) Q(w) | ⟦t (x)⟧^(!, )(y);
modality m = (↓↑, ?);

theorem a : 'x⟨y⟩ ⊢ () : X, x y : ∃Z. Z
proof
  up u(x); down v(y); forall x as Z; exists x with X ⊗ Y; protocol [?!] u(y);
  cut z : X ⅋ Y
    { use a(x y) }
    { with a(x) b(y) {
      -- Inside.
      show ⊢ x : X^⊥;
      todo
    } {} }
qed

typing b : x : A ⊢ μa[a] x : A × A | a : A + A
proof mu; inst ∀B. B with (A); case A + A { var } { inl; var } { use b } qed

theorem c :
  ⊢ X^⊥, X
derivation
   9. z = y       ⊢ z : X^⊥, y : X   by ax;
  10. 'x(z).P(z)  ⊢ x : ↑X^⊥         by up 9;
qed

translate b by (!, ?!) delayed as d;
check not reduces (νx) ⟦x⟧^m(u) →* 1;
check valid classical (!?, ?);
check subtype types (A × A) ≤ A;
check congruent (x = y) ≡ 1;
"#;

const SCHEMAS_ASCII: &str = r"context G, D;
atom X, A, F(X) : 1;
type T, U(Z);
process p(x y), q();
term M(x), N(x | a), K(| a), P;

for (g, d) in left intuitionistic 2 {
  rule wrap :
    from r |- ?G, up D, x : ([g]A)^, v : [d]F(A)
    to [d]u(x v).r
      |- ?G, up D, u : [d]([g' g]A -o [?d^ g][down]X)
    with X, A fresh
  derivation
    1. r                  |- ?G, x : [d^]A^   by premise;
    2. r[w/x,y, z/a]      |- ?G, w : A        by rename 1;
    3. (r | q)[v/x][a/b]  |- ?G               by use wrap 2;
  qed

  -- Inside.
  for (e, f) in (g, d), lkt {
    theorem t : [[M[y/x] ]]^(e, f^)(u) |- u : [e]A
    proof
      protocol [e^] u(x);
      use wrap(x y) with A = X * X, F(X) = X
        { premise 1 }
        {
          todo
        }
    qed
    -- Last.
  }

  calc chain :
        (new x)(
          p | q
        )
    ==  p[y/x]
          | q
    -- A reduction.
    ->* [d']x<y>
    ~=  q
          by one, other;
}

calc supposed :
  from p
    ~= q
  from p == 1
  to   p | p
    ~= q | q by chain;
rule lm : from G |- Q : T * T | D to G |- Q : T * T | D proof premise qed
rule lla : from Q |- x : A * A | X to Q |- x : A * A | X proof premise qed
";

const SCHEMAS_UNICODE: &str = r"context G, D;
atom X, A, F(X) : 1;
type T, U(Z);
process p(x y), q();
term M(x), N(x | a), K(| a), P;

for (g, d) in left intuitionistic 2 {
  rule wrap :
    from r ⊢ ?G, ↑D, x : ([g]A)^⊥, v : [d]F(A)
    to [d]u(x v).r
      ⊢ ?G, ↑D, u : [d]([g' g]A ⊸ [?d^ g][↓]X)
    with X, A fresh
  derivation
    1. r                  ⊢ ?G, x : [d^]A^⊥   by premise;
    2. r[w/x,y, z/a]      ⊢ ?G, w : A         by rename 1;
    3. (r | q)[v/x][a/b]  ⊢ ?G                by use wrap 2;
  qed

  -- Inside.
  for (e, f) in (g, d), lkt {
    theorem t : ⟦M[y/x]⟧^(e, f^)(u) ⊢ u : [e]A
    proof
      protocol [e^] u(x);
      use wrap(x y) with A = X ⊗ X, F(X) = X
        { premise 1 }
        {
          todo
        }
    qed
    -- Last.
  }

  calc chain :
       (νx)(
         p | q
       )
    ≡  p[y/x]
         | q
    -- A reduction.
    →* [d']x⟨y⟩
    ≅  q
         by one, other;
}

calc supposed :
  from p
    ≅ q
  from p ≡ 1
  to  p | p
    ≅ q | q by chain;
rule lm : from G ⊢ Q : T × T | D to G ⊢ Q : T × T | D proof premise qed
rule lla : from Q ⊢ x : A ⊗ A ⅋ X to Q ⊢ x : A ⊗ A ⅋ X proof premise qed
";

const SAMPLES: [&str; 4] = [ASCII, UNICODE, SCHEMAS_ASCII, SCHEMAS_UNICODE];

#[track_caller]
fn tidy(text: &str, charset: Option<Charset>) -> String {
    let once = format(text, charset).unwrap_or_else(|refusal| panic!("{refusal:?} on\n{text}"));
    assert_eq!(format(&once, charset).ok().as_ref(), Some(&once), "not idempotent");
    once
}

#[test]
fn a_symbol_is_spelt_by_its_place() {
    assert_eq!(tidy(ASCII, Some(Charset::Unicode)), UNICODE);
    assert_eq!(tidy(UNICODE, Some(Charset::Ascii)), ASCII);
    assert_eq!(tidy(SCHEMAS_ASCII, Some(Charset::Unicode)), SCHEMAS_UNICODE);
    assert_eq!(tidy(SCHEMAS_UNICODE, Some(Charset::Ascii)), SCHEMAS_ASCII);
}

#[test]
fn the_dual_of_a_word_is_a_caret_in_both_spellings() {
    for charset in [Charset::Ascii, Charset::Unicode] {
        assert_eq!(tidy("formula F = [γ^⊥ !ˆ]A;", Some(charset)), "formula F = [γ^ !^]A;\n");
    }
}

/// The text with something from `fillers` put before some tokens.
fn disturbed(text: &str, fillers: &[&str], random: &mut fastrand::Rng) -> String {
    let mut tokens = Tokens::new(text);
    let mut names = Names::default();
    let mut result = String::new();
    let mut end = 0;
    while let Some((_, span)) = tokens.next(&mut names) {
        result += &text[end..span.start as usize];
        result += if random.bool() { fillers[random.usize(..fillers.len())] } else { "" };
        end = span.start as usize;
    }
    result + &text[end..]
}

#[test]
fn the_spaces_of_the_input_do_not_matter() {
    let mut random = fastrand::Rng::with_seed(1);
    for sample in SAMPLES.map(|sample| sample.replace("(f)p", "(f) p")) {
        for _ in 0..20 {
            assert_eq!(tidy(&disturbed(&sample, &[" ", "\t", "  \u{a0}"], &mut random), None), sample);
        }
    }
}

#[test]
fn comments_and_line_breaks_may_stand_anywhere() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..200 {
        let sample = SAMPLES[random.usize(..SAMPLES.len())];
        let text = disturbed(sample, &["\n", "\n\n\n", " -- a -- b \n", "\n-- c\n", " ", ""], &mut random);
        let result = tidy(&text, [None, Some(Charset::Ascii), Some(Charset::Unicode)][random.usize(..3)]);
        assert_eq!(result.matches("--").count(), text.matches("--").count());
        assert!(!result.contains("\n\n\n") && !result.contains(" \n"), "{result}");
    }
}

#[test]
fn blank_lines_and_ends() {
    assert_eq!(tidy("\n\n  -- a  \n\n\n\n  type A;type B;--b\n\n\n", None), "-- a\n\ntype A; type B; --b\n");
    assert_eq!(tidy("  type A; \n -- last", None), "type A;\n-- last\n");
    assert_eq!(tidy(" -- only", None), "-- only\n");
    assert_eq!(tidy(" \n\n", None), "");
}

#[test]
fn turnstiles_are_aligned_only_if_every_line_has_a_left_side() {
    let text = "typing i : ⊢ λx. x : A → A derivation\n1. x : A ⊢ x : A by var;\n2. ⊢ λx. x\n: A → A by abs 1;\nqed";
    assert_eq!(
        tidy(text, None),
        "typing i : ⊢ λx. x : A → A derivation\n  1. x : A ⊢ x : A   by var;\n  2. ⊢ λx. x\n      : A → A by abs 1;\nqed\n"
    );
}

#[test]
fn tokens_that_would_merge_stay_apart() {
    for text in ["formula F = X^ ⊥ ⊗ Y ˆ;\n", "process P = ā (x).1 | ā(x).1 | !x̄⟨y⟩;\n"] {
        assert_eq!(tidy(text, None), text);
        assert_eq!(tidy(text, Some(Charset::Unicode)), text.replace("^ ⊥", "^⊥^⊥").replace(" ˆ", "^⊥"));
    }
    assert_eq!(tidy("process P = ā (x).ū⟨x’⟩ ⅋ 1;", Some(Charset::Ascii)), "process P = ā (x).'u<x'> | 1;\n");
}

#[test]
fn a_text_that_does_not_parse_is_refused_with_its_faults() {
    let Err(Unformatted::Syntax(faults)) = format("type A;\natom X;\nterm t = ;", None) else { panic!("formatted") };
    let places: Vec<_> = faults.iter().map(|fault| (fault.code, fault.span.start)).collect();
    assert_eq!(places, [(Code::Syntax, 14), (Code::Syntax, 25)]);
}

#[test]
fn indentation_is_bounded() {
    let text = format!("formula F =\n{}X\n{};", "(\n".repeat(20_000), ")\n".repeat(20_000));
    let result = tidy(&text, None);
    assert_eq!(result.lines().map(str::len).max(), Some(DEEPEST_INDENT + 1));
}

#[test]
fn a_file_is_stored_as_it_was() {
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<_>>();
    let again = |bytes: &[u8], added: &str| {
        let text = Source::decode(String::new(), bytes.into()).expect("a text").text;
        Storage::of(bytes, &text).encode(&(text + added))
    };
    let marked = "\u{feff}type A;\r\n-- é\r\n";
    let little = utf16(marked, u16::to_le_bytes);
    let big = utf16(&marked[3..], u16::to_be_bytes);
    for bytes in [marked.as_bytes(), &little, &big, b"-- \xe9\r", b""] {
        assert_eq!(again(bytes, "").as_deref(), Some(bytes));
    }
    assert_eq!(again(b"-- \xe9\r\n", "⊗\n"), None);
    assert_eq!(again(b"-- \xe9\r\n", "×\n"), None);
    assert_eq!(again(b"\r\n\n\r\n", ""), Some(b"\r\n\r\n\r\n".into()));
}
