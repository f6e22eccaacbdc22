//! Inputs for pieq in which every item is `ok`.

use fastrand::Rng;

/// An input, and how many results it has.
pub struct Workload {
    pub text: String,
    pub items: usize,
}

pub const KINDS: [&str; 11] =
    ["library", "eta", "chain", "uses", "lm-uses", "church", "generic", "soup", "regular", "triangles", "lets"];

pub fn generate(kind: &str, size: usize) -> Workload {
    let (text, items) = match kind {
        "library" => (library(size), size),
        "eta" => (eta(size), 1),
        "chain" => (chain(size), 1),
        "uses" => (uses(size), 2),
        "lm-uses" => (lm_uses(size), 2),
        "church" => (church(size), 2),
        "generic" => (generic(size), 1),
        "lets" => (lets(size), 2),
        _ => {
            let [a, b, c, d] = graphs(kind, size).map(|graph| graph.process());
            (format!("check congruent {a}\n== {b};\ncheck not congruent {c}\n== {d};\n"), 2)
        }
    };
    Workload { text, items }
}

fn joined(size: usize, separator: &str, piece: impl Fn(usize) -> String) -> String {
    (0..size).map(piece).collect::<Vec<_>>().join(separator)
}

/// Theorems of 16 steps, no two with the same statement.
fn library(size: usize) -> String {
    let theorem = |number: usize| {
        let word: String = format!("{number:b}").chars().map(|bit| if bit == '1' { '↓' } else { '!' }).collect();
        format!(
            "theorem pipeline{number} : |- s : ?({word}A * B^), t : ?(B * C^), k : ?C, p q : !({word}A -o C) * !(B -o C)\nproof\n  \
             weaken k; contract t as t r;\n  tensor p\n    \
             {{ promote p(i o); par i; derelict s(m n); tensor m {{ ax i m }} {{ derelict t(e f); tensor e {{ ax n e }} {{ ax f o }} }} }}\n    \
             {{ promote q(j o); derelict r(e f); ax e j }}\nqed\n"
        )
    };
    format!("atom A, B, C : 1;\n{}", joined(size, "", theorem))
}

/// The η-expanded identity on a balanced formula whose levels are `⊗` and `⅋` in turn, with its process.
fn eta(leaves: usize) -> String {
    fn expand(range: std::ops::Range<usize>, is_tensor: bool) -> (String, String) {
        let first = range.start;
        let middle = range.start.midpoint(range.end);
        if range.len() == 1 {
            return (format!("X{first}"), format!("ax a{first} b{first}"));
        }
        let (left, p) = expand(first..middle, !is_tensor);
        let (right, q) = expand(middle..range.end, !is_tensor);
        let (connective, par, tensor) = if is_tensor { ('*', 'a', 'b') } else { ('|', 'b', 'a') };
        (
            format!("({left} {connective} {right})"),
            format!("par {par}{first}; tensor {tensor}{first}\n{{ {p} }} {{ {q} }}"),
        )
    }
    let (formula, proof) = expand(0..leaves, true);
    let [atoms, a, b] = [("X", ", "), ("a", " "), ("b", " ")]
        .map(|(stem, separator)| joined(leaves, separator, |i| format!("{stem}{i}")));
    let process = joined(leaves, " | ", |i| format!("a{i} = b{i}"));
    format!(
        "atom {atoms} : 1;\nformula F = {formula};\ntheorem eta : {process}\n|- {a} : F^, {b} : F\nproof {proof} qed\n"
    )
}

/// Cuts, each inside the last.
fn chain(size: usize) -> String {
    let cuts = joined(size, "\n", |i| format!("cut x{0} : X {{ ax x{i} x{0} }} {{", i + 1));
    format!(
        "atom X : 1;\ntheorem chain : x0 = z |- x0 : X^, z : X\nproof\n{cuts}\nax x{size} z {} qed\n",
        "}".repeat(size)
    )
}

/// Uses of one rule of LLa, each on the result of the last.
fn uses(size: usize) -> String {
    let steps = joined(size, "\n", |i| format!("use forward(x{i} x{}) {{", i + 1));
    format!(
        "context G;\natom X : 1;\nrule forward : from p |- G, x : X to (new x)(p | x = y) |- G, y : X\n\
         proof cut x : X {{ premise }} {{ ax x y }} qed\n\
         theorem uses : z = x0 |- z : X^, x0 : X\nproof\n{steps}\nax z x{size} {} qed\n",
        "}".repeat(size)
    )
}

/// Likewise in λμ.
fn lm_uses(size: usize) -> String {
    let term = "(\\y. y) (".repeat(size) + "x" + &")".repeat(size);
    let steps = "use wrap { ".repeat(size) + "var" + &" }".repeat(size);
    format!(
        "context G;\ntype A;\nrule wrap : from G |- M : A to G |- (\\y. y) M : A\n\
         proof app A {{ abs; var }} {{ premise }} qed\n\
         typing uses : x : A |- {term} : A\nproof {steps} qed\n"
    )
}

/// The typing of a numeral, and its translation by value.
fn church(size: usize) -> String {
    let term = "f (".repeat(size) + "x" + &")".repeat(size);
    let steps = "app X { var } { ".repeat(size) + "var" + &" }".repeat(size);
    format!(
        "typing n : |- \\f x. {term} : forall X. (X -> X) -> X -> X\nproof gen; abs; abs; {steps} qed\ntranslate n by (!, ?!) as image;\n"
    )
}

/// A hundred uses of `forall`, beside a large formula in which no eigenvariable may occur.
fn generic(size: usize) -> String {
    let large = vec!["!X"; size].join(" * ");
    let binders = joined(100, " ", |i| format!("forall Y{i}:1."));
    let steps = "forall a; ".repeat(100);
    format!(
        "atom X : 1;\ntheorem generic : |- k : ?({large}), a b : {binders} Y0^ | Y0\n\
         proof {steps}weaken k; par a; ax a b qed\n"
    )
}

/// σ between two orders of the same redexes, and a near miss.
fn lets(size: usize) -> String {
    let mut rng = Rng::with_seed(1);
    let mut arguments: Vec<_> =
        (0..size).map(|i| if i < 2 { ["a", "b"][i].into() } else { format!("(g c{})", rng.usize(..size)) }).collect();
    let mut term = |arguments: &[String]| {
        let order = permutation(&mut rng, size);
        format!(
            "(\\{}. f x0 x1) {}",
            joined(size, " ", |i| format!("x{}", order[i])),
            joined(size, " ", |i| arguments[order[i]].clone())
        )
    };
    let [a, b, c] = [(); 3].map(|()| term(&arguments));
    arguments.swap(0, 1);
    format!("check sigma {a}\n== {b};\ncheck not sigma {c}\n== {};\n", term(&arguments))
}

fn permutation(rng: &mut Rng, size: usize) -> Vec<usize> {
    let mut order: Vec<_> = (0..size).collect();
    rng.shuffle(&mut order);
    order
}

/// A directed graph with edges of two sorts, 0 and 1.
pub struct Graph {
    pub vertices: usize,
    pub edges: Vec<(usize, usize, usize)>,
}

impl Graph {
    /// Vertices are hidden names, and edges are outputs.
    fn process(&self) -> String {
        let output = |i: usize| format!("'{}<v{} v{}>", ["e", "f"][self.edges[i].0], self.edges[i].1, self.edges[i].2);
        format!(
            "(new {})({})",
            joined(self.vertices, " ", |i| format!("v{i}")),
            joined(self.edges.len(), " | ", output)
        )
    }
}

/// Three shuffled copies of a graph with so many edges, and one of a graph that differs from it in two edges.
///
/// `soup` is a cycle with random chords. In `regular` the chords are a permutation, so all degrees are equal.
pub fn graphs(kind: &str, size: usize) -> [Graph; 4] {
    let mut rng = Rng::with_seed(1);
    let (vertices, cycle) = if kind == "triangles" { (size - size % 3, 3) } else { (size / 2, size / 2) };
    let mut edges: Vec<_> = (0..vertices).map(|from| (0, from, from - from % cycle + (from + 1) % cycle)).collect();
    match kind {
        "soup" => edges.extend((0..vertices).map(|_| (1, rng.usize(..vertices), rng.usize(..vertices)))),
        "regular" => {
            edges.extend(permutation(&mut rng, vertices).into_iter().enumerate().map(|(from, to)| (1, from, to)));
        }
        _ => {}
    }
    // Crossing two edges cuts the cycle in two, or joins two triangles into a hexagon.
    let mut crossed = edges.clone();
    let other = if kind == "triangles" { 3 } else { vertices / 2 };
    crossed[0].2 = edges[other].2;
    crossed[other].2 = edges[0].2;
    [&edges, &edges, &edges, &crossed].map(|edges| {
        let names = permutation(&mut rng, vertices);
        let mut edges: Vec<_> = edges.iter().map(|&(sort, from, to)| (sort, names[from], names[to])).collect();
        rng.shuffle(&mut edges);
        Graph { vertices, edges }
    })
}

/// Whether 3⁹ is even, with Church numerals.
pub const PARITY: &str =
    "(\\three. (\\f. three (three f)) three (\\b y n. b n y) (\\y n. y) even odd) (\\f x. f (f (f x)))";
