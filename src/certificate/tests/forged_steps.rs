//! Each side condition of each rule, broken by the last step of a certificate with a valid checksum.

use super::assert_verdicts;
use super::script::Script;

#[test]
fn multiplicatives() {
    let cases = "
        ax, x, x, X ⇒ ax: Clash
        ax, x x, y z, W ⇒ ax: Clash
        ax, x, y z, X ⇒ ax: Arity(1, 2)
        ax, x, y z, W ⇒ ax: Arity(2, 1)
        ax, x, y, loose ⇒ ax: Unbound
        ax, x, y, X; cut, y, y ⇒ cut: Premises
        ax, x, y, X; ax, y, z, Y; cut, y, y ⇒ cut: Mismatch
        ax, x, y, X; ax, z, y, X; cut, y, y ⇒ cut: Mismatch
        ax, x, y, X; ax, w, z, X; cut, y, w ⇒ cut: Mismatch
        ax, a b, c d, W; ax, d c, e f, W; cut, c, d ⇒ cut: Mismatch
        ax, x, y, X; ax, y, x, X; cut, y, y ⇒ cut: Clash
        ax, x, y, X; ax, y, z, X; cut, z, y ⇒ cut: NoEntry
        ax, , , Z; ax, , , Z; cut, () Z, () Z ⇒ cut: Mismatch
        ax, x, y, X; ax, x, z, X; tensor, y, z ⇒ tensor: Clash
        ax, x, y, X; ax, z, y, X; tensor, y, y ⇒ tensor: Clash
        ax, x, y, X; ax, y, z, X; tensor, y, z ⇒ tensor: Clash
        ax, x, y, X; ax, a, b, X; tensor, a, y ⇒ tensor: NoEntry
        ax, x, y, X; par, x, x ⇒ par: NoEntry
        ax, a b, c d, W; par, b, c ⇒ par: NoEntry
        ax, , , Z; par, () Z, () Z ⇒ par: NoEntry";
    assert_verdicts(Script::new(""), Script::lla, cases);
}

#[test]
fn modalities() {
    let cases = "
        ax, x, y, X; protocol, !, y, u ⇒ protocol: Context
        ax, x, y, X; protocol, ↓, y, u ⇒ protocol: Context
        ax, x, y, X; protocol, ↑, x, v; protocol, !, y, u ⇒ protocol: Context
        ax, x, y, X; protocol, ↑, x, v; protocol, ?!, y, u ⇒ protocol: Context
        ax, x, y, X; protocol, ↑↓, y, u ⇒ protocol: Context
        ax, , , Z; protocol, !, () Z, u ⇒ protocol: Context
        ax, x, y, X; protocol, ?, y, x ⇒ protocol: Clash
        ax, x, y, X; protocol, ?, z, u ⇒ protocol: NoEntry
        ax, a b, c d, W; protocol, , c, u ⇒ protocol: Arity(1, 2)
        ax, x, y, X; weaken, u, ↑X ⇒ weaken: Shape
        ax, x, y, X; weaken, x, ?X ⇒ weaken: Clash
        ax, x, y, X; weaken, u, ?X; weaken, v, ?Y; contract, u, v, w ⇒ contract: Mismatch
        ax, x, y, X; weaken, u, ?X; contract, u, u, w ⇒ contract: NoEntry
        ax, x, y, X; weaken, u, ?X; weaken, v, ?X; contract, u, v, x ⇒ contract: Clash
        ax, x, y, X; ax, a, b, X; tensor, y, b; contract, x, a, w ⇒ contract: Shape";
    assert_verdicts(Script::new(""), Script::lla, cases);
}

#[test]
fn quantifiers_and_fix_points() {
    let cases = "
        ax, x, y, X; forall, y, ∀V:1. V, X ⇒ forall: Eigenvariable
        ax, x, y, X; par, x, y; forall, x, ∀V:1. V^ ⅋ X, X ⇒ forall: Eigenvariable
        ax, x, y, X; par, x, y; forall, x, ∀V:1. V^ ⅋ V, Y ⇒ forall: Mismatch
        ax, x, y, X; par, x, y; forall, x, ∃V:1. V^ ⅋ V, X ⇒ forall: Shape
        ax, x, y, X; par, x, y; forall, x, ∀V:1. V^ ⅋ V, W ⇒ forall: Arity(1, 2)
        ax, x, y, X; exists, y, ∃V:1. V, Y ⇒ exists: Mismatch
        ax, x, y, X; exists, y, ∀V:1. V, X ⇒ exists: Shape
        ax, x, y, !W; exists, y, ∃V:1. !V, W ⇒ exists: Arity(1, 2)
        ax, x, y, X; exists, y, ∃V:1. X, loose ⇒ exists: Unbound
        ax, x, y, X; fold, y, μV:1. !V ⇒ fold: Mismatch
        ax, x, y, X; fold, y, ∀V:1. X ⇒ fold: Shape";
    assert_verdicts(Script::new(""), Script::lla, cases);
}

#[test]
fn additives_and_lattice() {
    let cases = "
        ax, x, y, ↑X; plus, left, y, v, ↑X & ↑Y ⇒ plus: Shape
        ax, x, y, ↑X; plus, left, y, v, ↑X ⊕ Y ⇒ plus: Shape
        ax, x, y, X; plus, left, y, v, X ⊕ ↑Y ⇒ plus: Shape
        ax, x, y, ↑X; plus, right, y, v, ↑X ⊕ ↑Y ⇒ plus: Mismatch
        ax, x, y, ↑X; plus, left, y, x, ↑X ⊕ ↑Y ⇒ plus: Clash
        ax, x, y, ↑X; plus, left, y, y, ↑X ⊕ ↑Y ⇒ plus: Clash
        ax, x, y, X; ax, x, y, Y; with, y, y, u, v ⇒ with: Mismatch
        ax, x, y, X; ax, z, y, X; with, y, y, u, v ⇒ with: NoEntry
        ax, x, y, X; ax, x, y, X; weaken, w, ?X; with, y, y, u, v ⇒ with: Mismatch
        ax, x, y, X; ax, x, y, X; with, y, y, u, u ⇒ with: Clash
        ax, x, y, X; ax, x, y, X; with, y, y, u, x ⇒ with: Clash
        ax, x, y, X; ax, x, z, X; meet, y, z ⇒ meet: Mismatch
        ax, x, y, X; ax, x, y, Y; meet, y, y ⇒ meet: Mismatch
        ax, x, y, ↓X; ax, a, b, X; protocol, ↑, a, x; protocol, ↓, b, y; meet, y, y ⇒ meet: Evidence
        ax, x, y, X; join, right, y, X ∨ Y ⇒ join: Mismatch
        ax, x, y, X; join, left, y, X ∧ Y ⇒ join: Shape";
    assert_verdicts(Script::new(""), Script::lla, cases);
}

#[test]
fn congruence_and_lemmas() {
    let cases = "
        ax, x, y, X; congr, x = z ⇒ congr: Evidence
        ax, x, y, X; congr, 1 ⇒ congr: Evidence
        use, link, a a ⇒ use: Clash
        use, link, a b c ⇒ use: Arity(2, 3)
        use, link, a b, X, W ⇒ use: Arity(1, 2)
        use, link, a b, X, loose ⇒ use: Unbound";
    assert_verdicts(Script::new(""), Script::lla, cases);
}

#[test]
fn subtyping() {
    let cases = "
        ax, x, y, X; sub, y ⇒ sub: Premises
        ax, x, y, ↓X; ≤ serve, X; sub, y ⇒ sub: Mismatch
        ax, x, y, X; ≤ reflexive, loose; ≤ reflexive, X; sub, y ⇒ sub: Unbound
        ax, x, y, X; ≤ dual, 0; sub, y ⇒ sub: Premises
        ax, x, y, !X; ≤ reflexive, X; ≤ modal, !, 2; sub, y ⇒ sub: Premises
        ax, x, y, X; ≤ reflexive, X; ≤ reflexive, Y; ≤ transitive, 0, 1; sub, y ⇒ sub: Mismatch
        ax, x, y, X; ≤ reflexive, X; ≤ reflexive, Y; ≤ meet, 0, 1; sub, y ⇒ sub: Mismatch
        ax, x, y, X; ≤ reflexive, X; ≤ reflexive, W; ≤ binary, 0, 1; sub, y ⇒ sub: Arity(1, 2)
        ax, x, y, X ∨ Y; ≤ project, left, X ∨ Y; sub, y ⇒ sub: Shape
        ax, x, y, ∃V:1. V; ≤ instance, ∃V:1. V, X; sub, y ⇒ sub: Shape
        ax, x, y, ∀V:1. !V; ≤ instance, ∀V:1. !V, W; sub, y ⇒ sub: Arity(1, 2)
        ax, x, y, X; ≤ reflexive, X; ≤ generalise, 0, ∀V:1. V, X; sub, y ⇒ sub: Eigenvariable
        ax, x, y, X; ≤ reflexive, X; ≤ generalise, 0, ∀V:1. V, Y; sub, y ⇒ sub: Mismatch
        ax, x, y, ∀V:1. V; ≤ instance, ∀V:1. V, X; ≤ generalise, 0, ∀V:1. X, X; sub, y ⇒ sub: Eigenvariable
        ax, x, y, X; ≤ fold, ∀V:1. X; sub, y ⇒ sub: Shape
        ax, x, y, X; ≤ unfold, X; sub, y ⇒ sub: Shape
        ax, x, y, νV:1. V; ≤ reflexive, X; ≤ induction, 0, νV:1. V; sub, y ⇒ sub: Shape
        ax, x, y, μV:1. !V; ≤ reflexive, X; ≤ induction, 0, μV:1. !V; sub, y ⇒ sub: Mismatch";
    assert_verdicts(Script::new(""), Script::lla, cases);
}

#[test]
fn lambda_mu() {
    let cases = "
        var, x, formula X ⇒ var: Shape
        var, x, formula loose ⇒ var: Unbound
        var, x, A; abs, x, B ⇒ abs: Mismatch
        var, x, A; abs, y, formula X ⇒ abs: Shape
        var, f, A → B; app ⇒ app: Premises
        var, f, A × B; var, x, A; app ⇒ app: Shape
        var, f, A → B; var, x, B; app ⇒ app: Mismatch
        var, f, A → B; var, f, A; app ⇒ app: Mismatch
        var, x, A; mu, k, B, k ⇒ mu: Mismatch
        var, x, A; mu, j, B, k; mu, i, A, k ⇒ mu: Mismatch
        var, x, A; mu, j, B, k; mu, k, B, i ⇒ mu: Mismatch
        var, x, A; gen, ∀T. T, A ⇒ gen: Eigenvariable
        var, x, A; mu, j, B, k; abs, x, A; gen, ∀T. T → B, A ⇒ gen: Eigenvariable
        var, x, A; abs, x, A; gen, ∀T. T → A, A ⇒ gen: Eigenvariable
        var, x, A; abs, x, A; gen, ∀T. T → T, B ⇒ gen: Mismatch
        var, x, A; abs, x, A; gen, μT. B → T, A ⇒ gen: Shape
        var, x, A; inst, B ⇒ inst: Shape
        var, x, ∀T. A; inst, formula W^ ⇒ inst: Shape
        var, x, A; var, x, B; pair ⇒ pair: Mismatch
        var, p, A + B; var, x, A; let, x, y ⇒ let: Shape
        var, p, A × B; var, x, A; let, x, x ⇒ let: Clash
        var, p, A × B; var, x, B; let, x, y ⇒ let: Mismatch
        var, p, A × B; var, y, A; let, x, y ⇒ let: Mismatch
        var, x, A; inject, right, A + B ⇒ inject: Mismatch
        var, x, A; inject, left, A × B ⇒ inject: Shape
        var, s, A × A; var, x, A; var, y, A; case, x, y ⇒ case: Shape
        var, s, A + B; var, x, A; var, y, B; case, x, y ⇒ case: Mismatch
        var, s, A + B; var, x, A; var, y, A; case, x, y ⇒ case: Mismatch
        var, s, A + B; var, x, B; var, y, B; case, x, y ⇒ case: Mismatch
        var, x, A; var, y, B; meet ⇒ meet: Mismatch
        var, x, A; var, x, B; meet ⇒ meet: Mismatch
        var, x, A; ≤ project, left, type A ∩ B; sub ⇒ sub: Mismatch
        var, x, ∀T. T; ≤ instance, type ∀T. T, X ⊗ Y; sub ⇒ sub: Shape
        var, x, A; fold, μT. A + T ⇒ fold: Mismatch
        var, x, A; fold, ∀T. A ⇒ fold: Shape
        var, x, ∀T. A; unfold ⇒ unfold: Shape
        use, same, A, formula X ⊗ Y ⇒ use: Shape";
    assert_verdicts(Script::new(""), Script::lm, cases);
}
