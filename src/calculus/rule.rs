//! What is known of each rule, said once: its name, its premises, where it may be written, and what it acts on.
//!
//! A rule has one name in the language, the reports, the exports and the book. The names are more than the kernel's
//! rules: `up` and `promote` are both [`Rule::Protocol`], and `auto` or `show` are no rule of the kernel at all.

use crate::kernel::{At, LmRule, Modality, Rule, Side, TermShape};

/// The styles of proof in which a rule can be written.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
enum Styles {
    Both,
    Steps,
    Lines,
}

/// What can be said of a rule in either logic.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct RuleFacts {
    pub text: &'static str,
    /// The `use` of a derived rule has those of that rule.
    pub premises: usize,
    styles: Styles,
}

impl RuleFacts {
    /// Whether a `proof` can have it.
    pub fn is_step(self) -> bool {
        matches!(self.styles, Styles::Both | Styles::Steps)
    }

    /// Whether a `derivation` can have it.
    pub fn is_line(self) -> bool {
        matches!(self.styles, Styles::Both | Styles::Lines)
    }
}

/// The names of the rules of one logic.
pub trait Named: Copy + Eq + std::fmt::Debug + std::fmt::Display + 'static {
    const ALL: &[Self];
    /// In the order of [`Named::ALL`].
    const FACTS: &[RuleFacts];
    const USE: Self;
    const PREMISE: Self;

    fn facts(self) -> RuleFacts;

    fn premises(self) -> usize {
        self.facts().premises
    }
}

/// Makes an enum of names from a row for each rule: its text, its number of premises, and its styles.
macro_rules! rules {
    ($(#[$doc:meta])* $logic:ident { $($rule:ident $text:literal $premises:literal $styles:ident)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
        pub enum $logic { $($rule),* }

        impl Named for $logic {
            const ALL: &[Self] = &[$($logic::$rule),*];
            const FACTS: &[RuleFacts] = &[$(RuleFacts { text: $text, premises: $premises, styles: Styles::$styles }),*];
            const USE: Self = $logic::Use;
            const PREMISE: Self = $logic::Premise;

            fn facts(self) -> RuleFacts {
                match self {
                    $($logic::$rule => RuleFacts { text: $text, premises: $premises, styles: Styles::$styles }),*
                }
            }
        }

        impl std::fmt::Display for $logic {
            fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.write_str(self.facts().text)
            }
        }
    };
}

rules! {
    /// The rules of LLa.
    RuleName {
        Ax       "ax"       0 Both
        Cut      "cut"      2 Both
        Tensor   "tensor"   2 Both
        Par      "par"      1 Both
        Up       "up"       1 Both
        Derelict "derelict" 1 Both
        Down     "down"     1 Both
        Promote  "promote"  1 Both
        Protocol "protocol" 1 Both
        Weaken   "weaken"   1 Both
        Contract "contract" 1 Both
        Forall   "forall"   1 Both
        Exists   "exists"   1 Both
        Left     "left"     1 Both
        Right    "right"    1 Both
        With     "with"     2 Both
        Meet     "meet"     2 Both
        Sub      "sub"      1 Both
        Fold     "fold"     1 Both
        Use      "use"      0 Both
        Premise  "premise"  0 Both
        Auto     "auto"     0 Both
        Todo     "todo"     0 Both
        Show     "show"     1 Steps
        Exchange "exchange" 1 Lines
        Congr    "congr"    1 Lines
        Rename   "rename"   1 Lines
    }
}

rules! {
    /// The rules of λμ.
    LmRuleName {
        Var      "var"      0 Both
        Abs      "abs"      1 Both
        App      "app"      2 Both
        Mu       "mu"       1 Both
        Gen      "gen"      1 Both
        Inst     "inst"     1 Both
        Pair     "pair"     2 Both
        Let      "let"      2 Both
        Inl      "inl"      1 Both
        Inr      "inr"      1 Both
        Case     "case"     3 Both
        Meet     "meet"     2 Both
        Sub      "sub"      1 Both
        Fold     "fold"     1 Both
        Unfold   "unfold"   1 Both
        Use      "use"      0 Both
        Premise  "premise"  0 Both
        Infer    "infer"    0 Both
        Todo     "todo"     0 Both
        Show     "show"     1 Steps
        Exchange "exchange" 1 Lines
        Congr    "congr"    1 Lines
    }
}

impl RuleName {
    pub fn of(rule: &Rule) -> RuleName {
        match rule {
            Rule::Axiom { .. } => RuleName::Ax,
            Rule::Cut { .. } => RuleName::Cut,
            Rule::Tensor { .. } => RuleName::Tensor,
            Rule::Par { .. } => RuleName::Par,
            Rule::Protocol { word, .. } if word.len() == 1 => RuleName::of_modality(word[0]),
            Rule::Protocol { .. } => RuleName::Protocol,
            Rule::Weaken { .. } | Rule::WeakenContext(_) => RuleName::Weaken,
            Rule::Contract { .. } => RuleName::Contract,
            Rule::Forall { .. } => RuleName::Forall,
            Rule::Exists { .. } => RuleName::Exists,
            Rule::Plus { side, .. } | Rule::Join { side, .. } => RuleName::of_side(*side),
            Rule::With { .. } => RuleName::With,
            Rule::Meet { .. } => RuleName::Meet,
            Rule::Sub { .. } => RuleName::Sub,
            Rule::Fold { .. } => RuleName::Fold,
            Rule::Congr { .. } => RuleName::Congr,
            Rule::Use { .. } | Rule::UseSchema(_) => RuleName::Use,
            Rule::Rename(_) => RuleName::Rename,
            Rule::Premise { .. } => RuleName::Premise,
            Rule::Assume(_) => RuleName::Todo,
        }
    }

    /// The rule that puts this modality around an entry.
    pub fn of_modality(modality: Modality) -> RuleName {
        match modality {
            Modality::Bang => RuleName::Promote,
            Modality::WhyNot => RuleName::Derelict,
            Modality::Down => RuleName::Down,
            Modality::Up => RuleName::Up,
        }
    }

    pub fn of_side(side: Side) -> RuleName {
        match side {
            Side::Left => RuleName::Left,
            Side::Right => RuleName::Right,
        }
    }

    /// Whether each premise has the whole context. The other rules with two premises share it out.
    pub fn is_additive(self) -> bool {
        use RuleName::*;
        match self {
            With | Meet => true,
            Ax | Cut | Tensor | Par | Up | Derelict | Down | Promote | Protocol | Weaken | Contract | Forall
            | Exists | Left | Right | Sub | Fold | Use | Premise | Auto | Todo | Show | Exchange | Congr | Rename => {
                false
            }
        }
    }
}

/// The entries of one of its premises on which a rule acts. The others pass to the conclusion as they are.
pub fn actives(rule: &Rule, premise: usize) -> Vec<At> {
    match *rule {
        Rule::Cut { left, right }
        | Rule::Tensor { left, right }
        | Rule::With { left, right, .. }
        | Rule::Meet { left, right, .. } => vec![if premise == 0 { left } else { right }],
        Rule::Par { left, right } => vec![left, right],
        Rule::Contract { left, right, .. } => vec![At::Channel(left), At::Channel(right)],
        Rule::Plus { channel, .. } => vec![At::Channel(channel)],
        Rule::Protocol { at, .. }
        | Rule::Forall { at, .. }
        | Rule::Exists { at, .. }
        | Rule::Join { at, .. }
        | Rule::Sub { at, .. }
        | Rule::Fold { at, .. } => vec![at],
        Rule::Axiom { .. } | Rule::Weaken { .. } | Rule::Congr { .. } | Rule::Use { .. } | Rule::Assume(_) => {
            Vec::new()
        }
        // These change any number of entries, and say which in terms of their own.
        Rule::Rename(_) | Rule::UseSchema(_) => Vec::new(),
        Rule::WeakenContext(_) | Rule::Premise { .. } => Vec::new(),
    }
}

impl LmRuleName {
    pub fn of(rule: &LmRule) -> LmRuleName {
        match rule {
            LmRule::Var { .. } => LmRuleName::Var,
            LmRule::Abs { .. } => LmRuleName::Abs,
            LmRule::App => LmRuleName::App,
            LmRule::Mu { .. } => LmRuleName::Mu,
            LmRule::Gen { .. } => LmRuleName::Gen,
            LmRule::Inst { .. } => LmRuleName::Inst,
            LmRule::Pair => LmRuleName::Pair,
            LmRule::Let { .. } => LmRuleName::Let,
            LmRule::Inject { side, .. } => LmRuleName::of_side(*side),
            LmRule::Case { .. } => LmRuleName::Case,
            LmRule::Meet => LmRuleName::Meet,
            LmRule::Sub { .. } => LmRuleName::Sub,
            LmRule::Fold { .. } => LmRuleName::Fold,
            LmRule::Unfold => LmRuleName::Unfold,
            LmRule::Use { .. } | LmRule::UseSchema(_) => LmRuleName::Use,
            LmRule::Premise { .. } => LmRuleName::Premise,
            LmRule::Assume(_) => LmRuleName::Todo,
        }
    }

    /// The rule that types a term of this form.
    pub fn of_term(shape: TermShape) -> LmRuleName {
        match shape {
            TermShape::Var(_) => LmRuleName::Var,
            TermShape::Abs(..) => LmRuleName::Abs,
            TermShape::App(..) => LmRuleName::App,
            TermShape::Mu(..) => LmRuleName::Mu,
            TermShape::Pair(..) => LmRuleName::Pair,
            TermShape::Let(..) => LmRuleName::Let,
            TermShape::Inject(side, _) => LmRuleName::of_side(side),
            TermShape::Case(..) => LmRuleName::Case,
            TermShape::Unknown(_) | TermShape::Given(..) => LmRuleName::Premise,
        }
    }

    pub fn of_side(side: Side) -> LmRuleName {
        match side {
            Side::Left => LmRuleName::Inl,
            Side::Right => LmRuleName::Inr,
        }
    }
}
