//! Random derivations from premises in LLa, as trees of text. No side condition is heeded, so many are wrong.

use crate::testing::Generator;

pub const CONTEXTS: [&str; 2] = ["Γ", "Δ"];

/// A channel is a number, so that each instance can spell it in its own way.
#[derive(Clone)]
pub struct Own {
    pub channels: Vec<usize>,
    pub formula: String,
}

/// A judgement, and how it is derived.
pub struct Node {
    /// Positions in [`CONTEXTS`], in order.
    pub contexts: Vec<usize>,
    pub own: Vec<Own>,
    pub by: By,
    pub above: Vec<Node>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum By {
    /// Its number, from 0.
    Premise(usize),
    Rule(&'static str),
    WeakenContext(usize),
}

pub struct Sketcher<'g> {
    pub generator: &'g mut Generator,
    pub channels: usize,
    pub premises: usize,
}

impl Node {
    /// In the order of their numbers.
    pub fn premises(&self) -> Vec<&Node> {
        if self.above.is_empty() { vec![self] } else { self.above.iter().flat_map(Node::premises).collect() }
    }

    /// One more step, which takes the last entries and makes this one.
    fn step(self, rule: &'static str, taken: usize, made: Own) -> Node {
        let mut own = self.own[..self.own.len() - taken].to_vec();
        own.push(made);
        Node { contexts: self.contexts.clone(), own, by: By::Rule(rule), above: vec![self] }
    }

    /// A step that takes the last entry of each premise.
    fn joined(self, other: Node, rule: &'static str, made: Option<Own>) -> Node {
        let contexts = (0..CONTEXTS.len()).filter(|at| self.contexts.contains(at) || other.contexts.contains(at));
        let passive = [&self, &other].into_iter().flat_map(|node| node.own.split_last().unwrap().1).cloned();
        let (contexts, own) = (contexts.collect(), passive.chain(made).collect());
        Node { contexts, own, by: By::Rule(rule), above: vec![self, other] }
    }

    fn last(&self) -> Own {
        self.own[self.own.len() - 1].clone()
    }
}

fn binary(left: Own, connective: &str, right: Own) -> Own {
    let formula = format!("({}) {connective} ({})", left.formula, right.formula);
    Own { channels: [left.channels, right.channels].concat(), formula }
}

impl Sketcher<'_> {
    fn entry(&mut self, formula: String) -> Own {
        self.channels += 1;
        Own { channels: vec![self.channels - 1], formula }
    }

    fn any_entry(&mut self) -> Own {
        let formula = self.generator.pick(&["A", "B^", "?A", "?A", "?B", "↑B", "?X", "X", "F(X)", "F(A)"]);
        self.entry(formula.into())
    }

    /// It has a context, through which an instance of it becomes provable.
    fn premise(&mut self, last: Own) -> Node {
        let contexts = self.generator.pick(&[&[0][..], &[0], &[1], &[1], &[0, 1]]).to_vec();
        let mut own = Vec::from_iter(self.generator.rng.bool().then(|| self.any_entry()));
        own.push(last);
        self.premises += 1;
        Node { contexts, own, by: By::Premise(self.premises - 1), above: Vec::new() }
    }

    /// Its judgement has an entry beside its contexts.
    pub fn node(&mut self, depth: u32) -> Node {
        if depth == 0 {
            let last = self.any_entry();
            return self.premise(last);
        }
        let node = self.node(depth - 1);
        let last = node.last();
        match self.generator.rng.u32(..8) {
            0 => {
                let other = self.node(depth / 2);
                let made = binary(last, "⊗", other.last());
                node.joined(other, "tensor", Some(made))
            }
            1 if node.own.len() > 1 => {
                let other = self.premise(Own { formula: format!("({})^", last.formula), ..last });
                node.joined(other, "cut", None)
            }
            2 if node.own.len() > 1 => {
                let made = binary(node.own[node.own.len() - 2].clone(), "⅋", last);
                node.step("par", 2, made)
            }
            3 => node.step("forall", 1, Own { formula: format!("∀X. {}", last.formula), ..last }),
            4 => self.weaken(node),
            _ => {
                let (rule, letter) =
                    self.generator.pick(&[("promote", '!'), ("derelict", '?'), ("down", '↓'), ("up", '↑')]);
                let made = self.entry(format!("{letter}({})", last.formula));
                node.step(rule, 1, made)
            }
        }
    }

    fn weaken(&mut self, node: Node) -> Node {
        let Some(missing) = (0..CONTEXTS.len()).find(|at| !node.contexts.contains(at)) else {
            let made = self.entry("?B".into());
            return node.step("weaken", 0, made);
        };
        let contexts = (0..CONTEXTS.len()).collect();
        Node { contexts, own: node.own.clone(), by: By::WeakenContext(missing), above: vec![node] }
    }
}
