//! The codes of reports. Programs rely on them, so none is ever renamed or removed.

macro_rules! codes {
    ($($code:ident $text:literal)*) => {
        #[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
        pub enum Code { $($code),* }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$code),*];

            pub fn text(self) -> &'static str {
                match self { $(Code::$code => $text),* }
            }
        }
    };
}

codes! {
    Syntax "syntax"
    SyntaxKrivine "syntax.krivine"
    SyntaxBinder "syntax.binder"
    NameUnbound "name.unbound"
    NameDuplicate "name.duplicate"
    NameFailed "name.failed"
    NameCapital "name.capital"
    FormulaArity "formula.arity"
    FormulaPositivity "formula.positivity"
    ProofUnfinished "proof.unfinished"
    ProofTodo "proof.todo"
    LlaShape "lla.shape"
    LlaAxiom "lla.axiom"
    LlaContext "lla.context"
    LlaFresh "lla.fresh"
    LlaLinear "lla.linear"
    LlaUnused "lla.unused"
    LlaEigenvariable "lla.eigenvariable"
    LlaWitness "lla.witness"
    LlaProcess "lla.process"
    LlaMeet "lla.meet"
    LlaAuto "lla.auto"
    LlaSubtype "lla.subtype"
    LlaLemma "lla.lemma"
    LlaShow "lla.show"
    LlaPremise "lla.premise"
    LmShape "lm.shape"
    LmType "lm.type"
    LmEigenvariable "lm.eigenvariable"
    LmInfer "lm.infer"
    LmSubtype "lm.subtype"
    LmLemma "lm.lemma"
    LmShow "lm.show"
    LmPremise "lm.premise"
    ModalInvalid "modal.invalid"
    TranslateFragment "translate.fragment"
    TranslateGeneralisation "translate.generalisation"
    ReflectImage "reflect.image"
    ClaimFalse "claim.false"
    ClaimSchematic "claim.schematic"
    CalcStep "calc.step"
    CalcLemma "calc.lemma"
    SearchUnknown "search.unknown"
    ImportMissing "import.missing"
    ImportCycle "import.cycle"
    LimitSize "limit.size"
    LimitDepth "limit.depth"
    LimitArity "limit.arity"
    LimitMemory "limit.memory"
    KernelRefused "kernel.refused"
}

impl std::fmt::Display for Code {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(self.text())
    }
}
