//! The rules of a derivation, while its types are still nodes of the graph.

use super::graph::TypeNode;
use crate::kernel::{Checked, LmRule, Name, Side, SubRule, Type};

/// A rule whose types are not yet known.
pub enum Draft {
    /// It mentions no type.
    Ready(LmRule),
    Var(Name, TypeNode),
    Abs(Name, TypeNode),
    Mu(Name, TypeNode, Name),
    Gen(TypeNode, Name),
    Inst(TypeNode),
    Inject(Side, TypeNode),
    Fold(TypeNode),
    Project(Side, TypeNode),
}

impl Draft {
    pub fn finish(self, mut resolve: impl FnMut(TypeNode) -> Checked<Type>) -> Checked<LmRule> {
        Ok(match self {
            Draft::Ready(rule) => rule,
            Draft::Var(name, ty) => LmRule::Var { name, ty: resolve(ty)? },
            Draft::Abs(name, ty) => LmRule::Abs { name, ty: resolve(ty)? },
            Draft::Mu(name, ty, target) => LmRule::Mu { name, ty: resolve(ty)?, target },
            Draft::Gen(ty, eigenvariable) => LmRule::Gen { ty: resolve(ty)?, eigenvariable },
            Draft::Inst(witness) => LmRule::Inst { witness: resolve(witness)? },
            Draft::Inject(side, ty) => LmRule::Inject { side, ty: resolve(ty)? },
            Draft::Project(side, meet) => LmRule::Sub { evidence: vec![SubRule::Project(side, resolve(meet)?)] },
            Draft::Fold(ty) => LmRule::Fold { ty: resolve(ty)? },
        })
    }
}
