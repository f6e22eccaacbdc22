//! The numbers that the format fixes. None of them may ever change its meaning.

use crate::kernel::{Binder, Connective, ContextKind, Modality, Relation, Side, Sort};

pub const MAGIC: &[u8; 8] = b"pieqcert";
/// The latest version.
pub const VERSION: u32 = 2;
/// The magic, the version in four bytes, and the length of the file in eight.
pub const HEADER_BYTES: usize = 20;
pub const CHECKSUM_BYTES: usize = 4;
pub const MAX_BYTES: u64 = 1 << 30;

pub const SIDES: [Side; 2] = [Side::Left, Side::Right];
pub const FLAGS: [bool; 2] = [false, true];
pub const MODALITIES: [Modality; 4] = [Modality::Bang, Modality::WhyNot, Modality::Down, Modality::Up];
pub const BINDERS: [Binder; 4] = [Binder::Forall, Binder::Exists, Binder::Mu, Binder::Nu];
pub const CONNECTIVES: [Connective; 6] =
    [Connective::Tensor, Connective::Par, Connective::With, Connective::Plus, Connective::Meet, Connective::Join];
pub const SORTS: [Sort; 2] = [Sort::Lambda, Sort::Mu];
pub const CONTEXT_KINDS: [ContextKind; 3] = [ContextKind::Any, ContextKind::Up, ContextKind::WhyNot];
pub const RELATIONS: [Relation; 4] =
    [Relation::Congruent, Relation::Bisimilar, Relation::Reduces, Relation::ReducesMany];

macro_rules! tags {
    ($($(#[$doc:meta])* $family:ident { $($tag:ident $byte:literal $text:literal)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, Debug)]
        pub enum $family { $($tag = $byte),* }

        impl $family {
            pub fn of(byte: u8) -> Option<$family> {
                match byte { $($byte => Some($family::$tag),)* _ => None }
            }

            pub fn text(self) -> &'static str {
                match self { $($family::$tag => $text),* }
            }
        }
    )*};
}

tags! {
    /// The records that are neither expressions nor steps.
    Frame {
        End 0x00 "end"  Padding 0x01 "padding"  Name 0x02 "name"  Fresh 0x03 "fresh"
        Lemma 0x04 "lemma"  Typing 0x05 "typing"  Premises 0x06 "premises"  Conclusion 0x07 "conclusion"
        LmPremises 0x08 "λμ premises"  LmConclusion 0x09 "λμ conclusion"  Chain 0x0A "chain"
    }
    FormulaTag {
        Atom 0x10 "atom"  Bound 0x11 "bound"  Binary 0x12 "binary"  Modal 0x13 "modal"  Binder 0x14 "binder"
        Family 0x15 "family"  Context 0x16 "context"
    }
    ProcessTag {
        Parallel 0x20 "parallel"  Equator 0x21 "equator"  Hide 0x22 "hide"  Prefix 0x23 "prefix"
        Choice 0x24 "choice"  Rename 0x25 "rename"  Unknown 0x26 "unknown"
    }
    TermTag {
        Var 0x30 "var"  Abs 0x31 "abs"  App 0x32 "app"  Mu 0x33 "mu"  Pair 0x34 "pair"  Let 0x35 "let"
        Inject 0x36 "inject"  Case 0x37 "case"  Unknown 0x38 "unknown"
    }
    LlaTag {
        Ax 0x40 "ax"  Cut 0x41 "cut"  Tensor 0x42 "tensor"  Par 0x43 "par"  Protocol 0x44 "protocol"
        Weaken 0x45 "weaken"  Contract 0x46 "contract"  Forall 0x47 "forall"  Exists 0x48 "exists"  Plus 0x49 "plus"
        With 0x4A "with"  Meet 0x4B "meet"  Join 0x4C "join"  Sub 0x4D "sub"  Fold 0x4E "fold"  Congr 0x4F "congr"
        Use 0x50 "use"  Rename 0x51 "rename"  WeakenContext 0x52 "weaken context"  Premise 0x53 "premise"
        UseSchema 0x54 "use rule"
    }
    LmTag {
        Var 0x60 "var"  Abs 0x61 "abs"  App 0x62 "app"  Mu 0x63 "mu"  Gen 0x64 "gen"  Inst 0x65 "inst"
        Pair 0x66 "pair"  Let 0x67 "let"  Inject 0x68 "inject"  Case 0x69 "case"  Meet 0x6A "meet"  Sub 0x6B "sub"
        Fold 0x6C "fold"  Unfold 0x6D "unfold"  Use 0x6E "use"  Premise 0x6F "premise"  UseSchema 0x70 "use rule"
    }
    ResultTag {
        Theorem 0x80 "theorem"  Typing 0x81 "typing"  Modal 0x82 "modal translation"
        Simple 0x83 "simple translation"  Congruent 0x84 "congruent"  Sigma 0x85 "sigma"  Rule 0x86 "rule"
        LmRule 0x87 "λμ rule"  RuleTranslation 0x88 "rule translation"  Calculation 0x89 "calculation"
    }
    SignatureTag { Process 0x90 "process"  Term 0x91 "term"  Translation 0x92 "translated term" }
    /// The lines of evidence for `≤`. They stand inside the record of a step.
    LineTag {
        Reflexive 0xA0 "reflexive"  Transitive 0xA1 "transitive"  Dual 0xA2 "dual"  Binary 0xA3 "binary"
        Modal 0xA4 "modal"  Serve 0xA5 "serve"  Project 0xA6 "project"  Meet 0xA7 "meet"  Instance 0xA8 "instance"
        Generalise 0xA9 "generalise"  Fold 0xAA "fold"  Unfold 0xAB "unfold"  Induction 0xAC "induction"
    }
    /// Why a link of a chain holds. It stands inside the record of the chain, and so does a law.
    ReasonTag { Rewrites 0xB0 "rewrites"  Reactions 0xB1 "reactions"  Trusted 0xB2 "trusted" }
    LawTag { Hypothesis 0xC0 "hypothesis"  Cited 0xC1 "cited"  Garbage 0xC2 "garbage" }
}

/// The first version that has a tag.
pub fn version_of(tag: u8) -> u32 {
    match tag {
        0x00..=0x05
        | 0x10..=0x14
        | 0x20..=0x25
        | 0x30..=0x37
        | 0x40..=0x50
        | 0x60..=0x6E
        | 0x80..=0x85
        | 0xA0..=0xAC => 1,
        _ => 2,
    }
}

/// The family of a tag, and its name.
pub fn describe(byte: u8) -> Option<(&'static str, &'static str)> {
    Frame::of(byte)
        .map(|tag| ("record", tag.text()))
        .or(FormulaTag::of(byte).map(|tag| ("formula", tag.text())))
        .or(ProcessTag::of(byte).map(|tag| ("process", tag.text())))
        .or(TermTag::of(byte).map(|tag| ("term", tag.text())))
        .or(LlaTag::of(byte).map(|tag| ("LLa step", tag.text())))
        .or(LmTag::of(byte).map(|tag| ("λμ step", tag.text())))
        .or(ResultTag::of(byte).map(|tag| ("result", tag.text())))
        .or(LineTag::of(byte).map(|tag| ("subtyping line", tag.text())))
        .or(SignatureTag::of(byte).map(|tag| ("signature", tag.text())))
        .or(ReasonTag::of(byte).map(|tag| ("reason", tag.text())))
        .or(LawTag::of(byte).map(|tag| ("law", tag.text())))
}
