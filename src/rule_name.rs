//! One name for each rule: in the language, the reports, the exports and the book.

use crate::kernel::{LmRule, Modality, Rule, Side};

macro_rules! rule_names {
    ($($rule:ident $text:literal $premises:literal)*) => {
        #[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
        pub enum RuleName { $($rule),* }

        impl RuleName {
            pub fn text(self) -> &'static str {
                match self { $(RuleName::$rule => $text),* }
            }

            pub fn premises(self) -> usize {
                match self { $(RuleName::$rule => $premises),* }
            }
        }
    };
}

rule_names! {
    Ax "ax" 0  Cut "cut" 2  Tensor "tensor" 2  Par "par" 1  Up "up" 1  Derelict "derelict" 1  Down "down" 1
    Promote "promote" 1  Protocol "protocol" 1  Weaken "weaken" 1  Contract "contract" 1  Forall "forall" 1
    Exists "exists" 1  Left "left" 1  Right "right" 1  With "with" 2  Exchange "exchange" 1  Congr "congr" 1
    Auto "auto" 0
    Var "var" 0  Abs "abs" 1  App "app" 2  Mu "mu" 1  Gen "gen" 1  Inst "inst" 1  Pair "pair" 2  Let "let" 2
    Inl "inl" 1  Inr "inr" 1  Case "case" 3  Unfold "unfold" 1  Infer "infer" 0
    Meet "meet" 2  Sub "sub" 1  Fold "fold" 1  Use "use" 0  Todo "todo" 0  Show "show" 1
}

impl RuleName {
    #[rustfmt::skip]
    pub const LLA: &[RuleName] = {
        use RuleName::*;
        &[Ax, Cut, Tensor, Par, Up, Derelict, Down, Promote, Protocol, Weaken, Contract, Forall, Exists, Left, Right,
          With, Meet, Sub, Fold, Use, Auto, Todo, Show, Exchange, Congr]
    };

    #[rustfmt::skip]
    pub const LM: &[RuleName] = {
        use RuleName::*;
        &[Var, Abs, App, Mu, Gen, Inst, Pair, Let, Inl, Inr, Case, Meet, Sub, Fold, Unfold, Use, Infer, Todo, Show,
          Exchange, Congr]
    };

    pub fn of_modality(modality: Modality) -> RuleName {
        match modality {
            Modality::Bang => RuleName::Promote,
            Modality::WhyNot => RuleName::Derelict,
            Modality::Down => RuleName::Down,
            Modality::Up => RuleName::Up,
        }
    }

    pub fn of_side(side: Side) -> RuleName {
        side.pick(RuleName::Left, RuleName::Right).0
    }

    pub fn of_lla(rule: &Rule) -> RuleName {
        match rule {
            Rule::Axiom { .. } => RuleName::Ax,
            Rule::Cut { .. } => RuleName::Cut,
            Rule::Tensor { .. } => RuleName::Tensor,
            Rule::Par { .. } => RuleName::Par,
            Rule::Protocol { word, .. } if word.len() == 1 => RuleName::of_modality(word[0]),
            Rule::Protocol { .. } => RuleName::Protocol,
            Rule::Weaken { .. } => RuleName::Weaken,
            Rule::Contract { .. } => RuleName::Contract,
            Rule::Forall { .. } => RuleName::Forall,
            Rule::Exists { .. } => RuleName::Exists,
            Rule::Plus { side, .. } | Rule::Join { side, .. } => RuleName::of_side(*side),
            Rule::With { .. } => RuleName::With,
            Rule::Meet { .. } => RuleName::Meet,
            Rule::Sub { .. } => RuleName::Sub,
            Rule::Fold { .. } => RuleName::Fold,
            Rule::Congr { .. } => RuleName::Congr,
            Rule::Use { .. } => RuleName::Use,
        }
    }

    pub fn of_lm(rule: &LmRule) -> RuleName {
        match rule {
            LmRule::Var { .. } => RuleName::Var,
            LmRule::Abs { .. } => RuleName::Abs,
            LmRule::App => RuleName::App,
            LmRule::Mu { .. } => RuleName::Mu,
            LmRule::Gen { .. } => RuleName::Gen,
            LmRule::Inst { .. } => RuleName::Inst,
            LmRule::Pair => RuleName::Pair,
            LmRule::Let { .. } => RuleName::Let,
            LmRule::Inject { side, .. } => side.pick(RuleName::Inl, RuleName::Inr).0,
            LmRule::Case { .. } => RuleName::Case,
            LmRule::Meet => RuleName::Meet,
            LmRule::Sub { .. } => RuleName::Sub,
            LmRule::Fold { .. } => RuleName::Fold,
            LmRule::Unfold => RuleName::Unfold,
            LmRule::Use { .. } => RuleName::Use,
        }
    }
}

impl std::fmt::Display for RuleName {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(self.text())
    }
}
