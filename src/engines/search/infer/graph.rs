//! Types with unknowns, as a graph with union-find. Unification does not look for cycles: one pass at the end does.
//!
//! An *unknown* is a type still to be found. An *eigenvariable* is the new variable for a `∀` that a term must have.
//! Nodes are numbered as they are made, and an unknown that is older than an eigenvariable stands outside its scope.

use crate::calculus::expression::atoms_of;
use crate::kernel::{Atom, Checked, Name, Refusal, Store, Type, TypeShape};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

pub type TypeNode = usize;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Former {
    Arrow,
    Product,
    Sum,
    Meet,
    /// `T(A)`, with `A` for both its parts.
    Family(Name),
}

impl Former {
    fn shape(self, a: Type, b: Type) -> TypeShape {
        match self {
            Former::Arrow => TypeShape::Arrow(a, b),
            Former::Product => TypeShape::Product(a, b),
            Former::Sum => TypeShape::Sum(a, b),
            Former::Meet => TypeShape::Meet(a, b),
            Former::Family(name) => TypeShape::Family(name, a),
        }
    }
}

/// The outermost layer of the type of a node.
#[derive(Clone, Copy, Debug)]
pub enum TypeLayer {
    Unknown,
    Variable(Name),
    Binary(Former, TypeNode, TypeNode),
    /// In these two, an unknown is written as the type variable that [`TypeGraph::witness`] made for it.
    Forall(Type),
    Mu(Type),
}

/// The latest eigenvariable of a type, as its node, once it is known to be finite.
#[derive(Clone, Copy)]
enum Age {
    Unseen,
    Open,
    Known(Option<TypeNode>),
}

#[derive(Default)]
pub struct TypeGraph {
    layers: Vec<TypeLayer>,
    /// The union-find: a node stands for the same type as its parent.
    parents: Vec<TypeNode>,
    of_type: FxHashMap<Type, TypeNode>,
    /// The nodes of the type variables that the search made.
    made: FxHashMap<Name, TypeNode>,
    /// What [`TypeGraph::resolve`] has given.
    types: FxHashMap<TypeNode, Type>,
}

impl TypeGraph {
    pub fn size(&self) -> usize {
        self.layers.len()
    }

    pub fn add(&mut self, layer: TypeLayer) -> TypeNode {
        self.layers.push(layer);
        self.parents.push(self.parents.len());
        self.parents.len() - 1
    }

    pub fn find(&mut self, mut node: TypeNode) -> TypeNode {
        while self.parents[node] != node {
            self.parents[node] = self.parents[self.parents[node]];
            node = self.parents[node];
        }
        node
    }

    pub fn layer(&mut self, node: TypeNode) -> TypeLayer {
        let root = self.find(node);
        self.layers[root]
    }

    pub fn of_type(&mut self, store: &Store, ty: Type) -> Checked<TypeNode> {
        deeper(|| {
            if let Some(&known) = self.of_type.get(&ty) {
                return Ok(known);
            }
            let mut binary =
                |former, a, b| Ok(TypeLayer::Binary(former, self.of_type(store, a)?, self.of_type(store, b)?));
            let layer = match store.type_shape(ty)? {
                TypeShape::Variable(name) => TypeLayer::Variable(name),
                TypeShape::Arrow(a, b) => binary(Former::Arrow, a, b)?,
                TypeShape::Product(a, b) => binary(Former::Product, a, b)?,
                TypeShape::Sum(a, b) => binary(Former::Sum, a, b)?,
                TypeShape::Meet(a, b) => binary(Former::Meet, a, b)?,
                TypeShape::Family(name, a) => binary(Former::Family(name), a, a)?,
                TypeShape::Forall(..) => TypeLayer::Forall(ty),
                TypeShape::Mu(..) => TypeLayer::Mu(ty),
                TypeShape::Bound(_) => return Err(Refusal::Unbound),
            };
            let node = self.add(layer);
            self.of_type.insert(ty, node);
            Ok(node)
        })
    }

    /// A type variable that stands for a node of this layer.
    fn stand_in(&mut self, store: &mut Store, name: Name, layer: TypeLayer) -> Checked<(Type, TypeNode)> {
        let ty = store.make_type(TypeShape::Variable(name))?;
        let node = self.add(layer);
        self.of_type.insert(ty, node);
        self.made.insert(name, node);
        Ok((ty, node))
    }

    /// An unknown, and a type to write it with.
    pub fn witness(&mut self, store: &mut Store) -> Checked<(Type, TypeNode)> {
        let name = store.fresh();
        self.stand_in(store, name, TypeLayer::Unknown)
    }

    /// A variable for the binder that the type starts with. No earlier unknown may come to mention it.
    pub fn eigenvariable(&mut self, store: &mut Store, general: Type) -> Checked<(Type, Name)> {
        let (TypeShape::Forall(model, _) | TypeShape::Mu(model, _)) = store.type_shape(general)? else {
            return Err(Refusal::Shape);
        };
        let name = store.fresh_like(model);
        let (ty, _) = self.stand_in(store, name, TypeLayer::Variable(name))?;
        Ok((ty, name))
    }

    pub fn open(&mut self, store: &mut Store, binder: Type, witness: Type) -> Checked<TypeNode> {
        let body = store.open(binder, witness)?;
        self.of_type(store, body)
    }

    /// Whether the first few layers of two types agree. It unifies nothing.
    pub fn resemble(&mut self, a: TypeNode, b: TypeNode, layers: u32) -> bool {
        match (self.layer(a), self.layer(b)) {
            (TypeLayer::Variable(x), TypeLayer::Variable(y)) => x == y,
            _ if layers == 0 => true,
            (TypeLayer::Binary(Former::Meet, a1, a2), _) => {
                self.resemble(a1, b, layers - 1) || self.resemble(a2, b, layers - 1)
            }
            (TypeLayer::Binary(f, a1, a2), TypeLayer::Binary(g, b1, b2)) => {
                f == g && self.resemble(a1, b1, layers - 1) && self.resemble(a2, b2, layers - 1)
            }
            (TypeLayer::Variable(_), TypeLayer::Binary(..)) | (TypeLayer::Binary(..), TypeLayer::Variable(_)) => false,
            // These may yet become anything.
            (TypeLayer::Unknown | TypeLayer::Forall(_) | TypeLayer::Mu(_), _)
            | (_, TypeLayer::Unknown | TypeLayer::Forall(_) | TypeLayer::Mu(_)) => true,
        }
    }

    /// The node of a type in which these variables stand for new unknowns.
    pub fn instance(&mut self, store: &mut Store, ty: Type, variables: &[Atom]) -> Checked<TypeNode> {
        let mut unknowns = FxHashMap::default();
        for &variable in variables {
            let (unknown, _) = self.witness(store)?;
            unknowns.insert(variable, unknown);
        }
        let ty = store.substitute(ty, &unknowns)?;
        self.of_type(store, ty)
    }

    /// Makes two nodes one, or says that they clash. Two binders are opened with one eigenvariable.
    pub fn unify(&mut self, store: &mut Store, a: TypeNode, b: TypeNode) -> Checked<bool> {
        let mut pending = vec![(a, b)];
        while let Some((a, b)) = pending.pop() {
            let a = self.find(a);
            let b = self.find(b);
            if a == b {
                continue;
            }
            match (self.layers[a], self.layers[b]) {
                (TypeLayer::Unknown, _) => {
                    self.parents[a] = b;
                    continue;
                }
                (_, TypeLayer::Unknown) => {}
                (TypeLayer::Binary(f, a1, a2), TypeLayer::Binary(g, b1, b2)) if f == g => {
                    pending.extend([(a2, b2), (a1, b1)])
                }
                (TypeLayer::Forall(s), TypeLayer::Forall(t)) | (TypeLayer::Mu(s), TypeLayer::Mu(t))
                    if store.same(s, t) => {}
                (TypeLayer::Forall(s), TypeLayer::Forall(t)) | (TypeLayer::Mu(s), TypeLayer::Mu(t)) => {
                    let (variable, _) = self.eigenvariable(store, s)?;
                    let s = self.open(store, s, variable)?;
                    let t = self.open(store, t, variable)?;
                    pending.push((s, t));
                }
                // A variable has one node, so two nodes are two variables.
                (TypeLayer::Variable(_) | TypeLayer::Binary(..) | TypeLayer::Forall(_) | TypeLayer::Mu(_), _) => {
                    return Ok(false);
                }
            }
            self.parents[b] = a;
        }
        Ok(true)
    }

    /// The variables that the search made and that a type mentions.
    fn made_in(&self, store: &Store, ty: Type) -> Vec<(Atom, TypeNode)> {
        if self.made.is_empty() {
            return Vec::new();
        }
        atoms_of(store, [ty]).into_iter().filter_map(|atom| Some((atom, *self.made.get(&atom.name)?))).collect()
    }

    /// Whether some type would have to contain itself.
    pub fn is_cyclic(&mut self, store: &Store) -> bool {
        self.ages(store).is_none()
    }

    /// Whether every type is finite, and no eigenvariable has escaped into an earlier unknown.
    pub fn is_sound(&mut self, store: &Store) -> bool {
        self.ages(store).is_some_and(|ages| {
            (0..ages.len()).all(|node| !matches!(self.layers[node], TypeLayer::Unknown) || ages[node] < Some(node))
        })
    }

    /// The latest eigenvariable of each node. `None` if some type is not finite.
    fn ages(&mut self, store: &Store) -> Option<Vec<Option<TypeNode>>> {
        let mut ages = vec![Age::Unseen; self.layers.len()];
        (0..ages.len()).map(|node| self.age(store, node, &mut ages)).collect()
    }

    fn age(&mut self, store: &Store, node: TypeNode, ages: &mut [Age]) -> Option<Option<TypeNode>> {
        deeper(|| {
            let node = self.find(node);
            match ages[node] {
                Age::Known(age) => return Some(age),
                Age::Open => return None,
                Age::Unseen => ages[node] = Age::Open,
            }
            let age = match self.layers[node] {
                TypeLayer::Unknown => None,
                TypeLayer::Variable(name) => self.made.get(&name).copied(),
                TypeLayer::Binary(_, a, b) => self.age(store, a, ages)?.max(self.age(store, b, ages)?),
                TypeLayer::Forall(ty) | TypeLayer::Mu(ty) => {
                    let mut latest = None;
                    for (_, part) in self.made_in(store, ty) {
                        latest = latest.max(self.age(store, part, ages)?);
                    }
                    latest
                }
            };
            ages[node] = Age::Known(age);
            Some(age)
        })
    }

    /// The type of a node of a sound graph. `unknown` is asked once for each unknown that is left.
    pub fn resolve(
        &mut self,
        store: &mut Store,
        node: TypeNode,
        unknown: &mut dyn FnMut(&mut Store) -> Checked<Type>,
    ) -> Checked<Type> {
        deeper(|| {
            let node = self.find(node);
            if let Some(&known) = self.types.get(&node) {
                return Ok(known);
            }
            let ty = match self.layers[node] {
                TypeLayer::Unknown => unknown(store)?,
                TypeLayer::Variable(name) => store.make_type(TypeShape::Variable(name))?,
                TypeLayer::Binary(former, a, b) => {
                    let a = self.resolve(store, a, unknown)?;
                    let b = self.resolve(store, b, unknown)?;
                    store.make_type(former.shape(a, b))?
                }
                TypeLayer::Forall(ty) | TypeLayer::Mu(ty) => {
                    let mut values = FxHashMap::default();
                    for (atom, part) in self.made_in(store, ty) {
                        let value = self.resolve(store, part, unknown)?;
                        values.insert(atom, value);
                    }
                    store.substitute(ty, &values)?
                }
            };
            self.types.insert(node, ty);
            Ok(ty)
        })
    }
}
