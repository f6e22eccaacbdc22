//! The same work for other tools.

use crate::workloads::Graph;
use std::fmt::Write;

/// The derivation of `eta` on 2^levels leaves, in a deep embedding of MLL with explicit exchange. Each subformula is a
/// definition and every argument is given, so that Coq has nothing to infer.
pub fn coq(levels: u32) -> String {
    fn derive(level: u32, number: usize, text: &mut String) -> String {
        let a = format!("a{number}");
        let b = format!("b{number}");
        if level == 0 {
            let atom = format!("{number:b}")
                .chars()
                .skip(1)
                .fold("xH".to_string(), |high, bit| format!("(x{} {high})", if bit == '1' { 'I' } else { 'O' }));
            let _ = writeln!(text, "Definition {a} := Dual {atom}. Definition {b} := Atom {atom}.");
            return format!("(axiom {atom})");
        }
        let l = 2 * number;
        let r = 2 * number + 1;
        let p = derive(level - 1, l, text);
        let q = derive(level - 1, r, text);
        let _ = writeln!(text, "Definition {a} := Par b{l} b{r}. Definition {b} := Tensor a{l} a{r}.");
        let list = |formula: &str| format!("(@cons formula {formula} (@nil formula))");
        let left = list(&format!("b{l}"));
        let right = list(&format!("b{r}"));
        let tensor = format!("(tensor a{l} a{r} {left} {right} {p} {q})");
        let moved =
            format!("(exchange {left} {b} b{r} (@nil formula) (exchange (@nil formula) {b} b{l} {right} {tensor}))");
        format!("(par b{l} b{r} {} {moved})\n", list(&b))
    }
    let mut text = String::from(
        "Require Import BinNums. Open Scope list_scope.\n\
         Inductive formula : Set := Atom (x : positive) | Dual (x : positive) | Tensor (a b : formula) | Par (a b : formula).\n\
         Inductive derivable : list formula -> Prop :=\n\
         | axiom x : derivable (Dual x :: Atom x :: nil)\n\
         | tensor a b g d : derivable (a :: g) -> derivable (b :: d) -> derivable (Tensor a b :: g ++ d)\n\
         | par a b g : derivable (a :: b :: g) -> derivable (Par a b :: g)\n\
         | exchange g a b d : derivable (g ++ a :: b :: d) -> derivable (g ++ b :: a :: d).\n",
    );
    let proof = derive(levels, 1, &mut text);
    text + &format!("Definition eta : derivable (a1 :: b1 :: nil) :=\n{proof}.\n")
}

/// A compressed Metamath proof under construction. Steps are numbered from 1: the rules, the atoms, then what is saved.
struct Compressed {
    letters: String,
    leaves: usize,
    saved: usize,
    /// For each node of the tree, the steps that saved its two formulas.
    formulas: Vec<[Option<usize>; 2]>,
}

const LABELS: [&str; 10] = ["fdual", "fatom", "fpar", "ftensor", "cnil", "cone", "axiom", "tensor", "par", "exchange"];

impl Compressed {
    fn step(&mut self, number: usize) {
        let mut digits = vec![b'A' + ((number - 1) % 20) as u8];
        let mut high = (number - 1) / 20;
        while high > 0 {
            digits.push(b'U' + ((high - 1) % 5) as u8);
            high = (high - 1) / 5;
        }
        self.letters.extend(digits.into_iter().rev().map(char::from));
    }

    fn label(&mut self, label: &str) {
        self.step(1 + LABELS.iter().position(|&known| known == label).expect("a label of the list"));
    }

    fn atom(&mut self, node: usize) {
        self.step(1 + LABELS.len() + node - self.leaves);
    }

    /// Side 0 is the first formula of the node's sequent, and side 1 its dual.
    fn formula(&mut self, node: usize, side: usize) {
        if let Some(saved) = self.formulas[node][side] {
            return self.step(saved);
        }
        if node >= self.leaves {
            self.atom(node);
        } else {
            for child in 0..2 {
                self.formula(2 * node + child, 1 - side);
            }
        }
        self.label(LABELS[side + if node >= self.leaves { 0 } else { 2 }]);
        self.letters.push('Z');
        self.saved += 1;
        self.formulas[node][side] = Some(LABELS.len() + self.leaves + self.saved);
    }

    /// The arguments of a rule: two formulas, then contexts of at most one formula.
    fn arguments(&mut self, formulas: [(usize, usize); 2], contexts: &[Option<(usize, usize)>]) {
        for (node, side) in formulas {
            self.formula(node, side);
        }
        for context in contexts {
            if let Some((node, side)) = *context {
                self.formula(node, side);
            }
            self.label(if context.is_some() { "cone" } else { "cnil" });
        }
    }

    fn derive(&mut self, node: usize) {
        if node >= self.leaves {
            self.atom(node);
            return self.label("axiom");
        }
        let tensor = (node, 1);
        let left = (2 * node, 1);
        let right = (2 * node + 1, 1);
        self.arguments([left, right], &[Some(tensor)]);
        self.arguments([tensor, right], &[Some(left), None]);
        self.arguments([tensor, left], &[None, Some(right)]);
        self.arguments([(left.0, 0), (right.0, 0)], &[Some(left), Some(right)]);
        self.derive(left.0);
        self.derive(right.0);
        for rule in ["tensor", "exchange", "exchange", "par"] {
            self.label(rule);
        }
    }
}

/// The same derivation for Metamath, compressed, with its subformulas shared.
pub fn metamath(levels: u32) -> String {
    fn statement(node: usize, side: usize, leaves: usize) -> String {
        if node >= leaves {
            return format!("{} p{node}", ["neg", "pos"][side]);
        }
        format!(
            "( {} {}\n{} )",
            statement(2 * node, 1 - side, leaves),
            ["|", "*"][side],
            statement(2 * node + 1, 1 - side, leaves)
        )
    }
    let leaves = 1 << levels;
    let mut proof = Compressed { letters: String::new(), leaves, saved: 0, formulas: vec![[None; 2]; 2 * leaves] };
    proof.derive(1);
    let mut text = String::from(
        "$c atom formula context |- ( ) * | pos neg $. $v x a b g d $.\n\
         vx $f atom x $. va $f formula a $. vb $f formula b $. vg $f context g $. vd $f context d $.\n\
         fdual $a formula neg x $. fatom $a formula pos x $. fpar $a formula ( a | b ) $. ftensor $a formula ( a * b ) $.\n\
         cnil $a context $. cone $a context a $. axiom $a |- neg x pos x $.\n\
         ${ tensor.1 $e |- a g $. tensor.2 $e |- b d $. tensor $a |- ( a * b ) g d $. $}\n\
         ${ par.1 $e |- a b g $. par $a |- ( a | b ) g $. $}\n\
         ${ exchange.1 $e |- g a b d $. exchange $a |- g b a d $. $}\n",
    );
    for node in leaves..2 * leaves {
        let _ = writeln!(text, "$c p{node} $. is{node} $a atom p{node} $.");
    }
    let atoms: String = (leaves..2 * leaves).map(|node| format!("is{node}\n")).collect();
    let lines: Vec<_> = proof.letters.as_bytes().chunks(72).map(String::from_utf8_lossy).collect();
    let [first, second] = [0, 1].map(|side| statement(1, side, leaves));
    text + &format!("eta $p |- {first} {second} $= ( {} {atoms})\n{} $.\n", LABELS.join(" "), lines.join("\n"))
}

/// A script for dreadnaut that has Traces label each graph, and compare the forms two by two. Traces takes no
/// directed or coloured edges, so each edge is a path through two vertices, whose colours give its sort and direction.
pub fn traces(graphs: &[Graph]) -> String {
    let mut script = String::from("At -a -m +c\n");
    for (Graph { vertices, edges }, then) in graphs.iter().zip(["@", "#"].iter().cycle()) {
        let mut edges = edges.clone();
        edges.sort_by_key(|edge| edge.0);
        let count = edges.len();
        let second_sort = edges.partition_point(|edge| edge.0 == 0);
        let _ = writeln!(script, "n={} g", vertices + 2 * count);
        for (&(_, from, to), tail) in edges.iter().zip(*vertices..) {
            let _ = writeln!(script, "{tail}: {from} {0} {0}: {to}", tail + count);
        }
        let mut bounds = vec![
            0,
            *vertices,
            vertices + second_sort,
            vertices + count,
            vertices + count + second_sort,
            vertices + 2 * count,
        ];
        bounds.dedup();
        let cells: Vec<_> = bounds.windows(2).map(|cell| format!("{}:{}", cell[0], cell[1] - 1)).collect();
        let _ = writeln!(script, ".\nf=[{}] x {then}", cells.join("|"));
    }
    script + "q\n"
}
