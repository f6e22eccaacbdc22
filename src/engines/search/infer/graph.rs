//! Types with unknowns, as a graph with union-find. Unification does not look for cycles: one pass at the end does.

use crate::calculus::expression::atoms_of;
use crate::kernel::{Atom, Checked, Name, Refusal, Store, Type, TypeShape};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

pub type Node = usize;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Former {
    Arrow,
    Product,
    Sum,
    Meet,
}

#[derive(Clone, Copy, Debug)]
pub enum Layer {
    Unknown,
    Variable(Name),
    Binary(Former, Node, Node),
    /// In these two, an unknown is written as the type variable that [`Graph::witness`] made for it.
    Forall(Type),
    Mu(Type),
}

/// The latest eigenvariable of a type, as its node, once it is known to be finite.
#[derive(Clone, Copy)]
enum Age {
    Unseen,
    Open,
    Known(Option<Node>),
}

#[derive(Default)]
pub struct Graph {
    layers: Vec<Layer>,
    parents: Vec<Node>,
    of_type: FxHashMap<Type, Node>,
    /// The nodes of the type variables that the search made.
    made: FxHashMap<Name, Node>,
    types: FxHashMap<Node, Type>,
}

impl Graph {
    pub fn size(&self) -> usize {
        self.layers.len()
    }

    pub fn add(&mut self, layer: Layer) -> Node {
        self.layers.push(layer);
        self.parents.push(self.parents.len());
        self.parents.len() - 1
    }

    pub fn find(&mut self, mut node: Node) -> Node {
        while self.parents[node] != node {
            self.parents[node] = self.parents[self.parents[node]];
            node = self.parents[node];
        }
        node
    }

    pub fn layer(&mut self, node: Node) -> Layer {
        let root = self.find(node);
        self.layers[root]
    }

    pub fn of_type(&mut self, store: &Store, ty: Type) -> Checked<Node> {
        deeper(|| {
            if let Some(&known) = self.of_type.get(&ty) {
                return Ok(known);
            }
            let mut binary = |former, a, b| Ok(Layer::Binary(former, self.of_type(store, a)?, self.of_type(store, b)?));
            let layer = match store.type_shape(ty)? {
                TypeShape::Variable(name) => Layer::Variable(name),
                TypeShape::Arrow(a, b) => binary(Former::Arrow, a, b)?,
                TypeShape::Product(a, b) => binary(Former::Product, a, b)?,
                TypeShape::Sum(a, b) => binary(Former::Sum, a, b)?,
                TypeShape::Meet(a, b) => binary(Former::Meet, a, b)?,
                TypeShape::Forall(..) => Layer::Forall(ty),
                TypeShape::Mu(..) => Layer::Mu(ty),
                TypeShape::Bound(_) => return Err(Refusal::Unbound),
            };
            let node = self.add(layer);
            self.of_type.insert(ty, node);
            Ok(node)
        })
    }

    /// A type variable that stands for a node of this layer.
    fn stand_in(&mut self, store: &mut Store, name: Name, layer: Layer) -> Checked<(Type, Node)> {
        let ty = store.make_type(TypeShape::Variable(name))?;
        let node = self.add(layer);
        self.of_type.insert(ty, node);
        self.made.insert(name, node);
        Ok((ty, node))
    }

    /// An unknown, and a type to write it with.
    pub fn witness(&mut self, store: &mut Store) -> Checked<(Type, Node)> {
        let name = store.fresh();
        self.stand_in(store, name, Layer::Unknown)
    }

    /// A variable for the binder that the type starts with. No earlier unknown may come to mention it.
    pub fn eigenvariable(&mut self, store: &mut Store, general: Type) -> Checked<(Type, Name)> {
        let name = match store.type_shape(general)? {
            TypeShape::Forall(model, _) | TypeShape::Mu(model, _) => store.fresh_like(model),
            _ => store.fresh(),
        };
        Ok((self.stand_in(store, name, Layer::Variable(name))?.0, name))
    }

    pub fn open(&mut self, store: &mut Store, binder: Type, witness: Type) -> Checked<Node> {
        let body = store.open(binder, witness)?;
        self.of_type(store, body)
    }

    /// Whether the first few layers of two types agree. It changes nothing.
    pub fn resemble(&mut self, a: Node, b: Node, layers: u32) -> bool {
        match (self.layer(a), self.layer(b)) {
            (Layer::Binary(Former::Meet, a1, a2), _) if layers > 0 => {
                [a1, a2].iter().any(|&a| self.resemble(a, b, layers - 1))
            }
            (Layer::Binary(f, a1, a2), Layer::Binary(g, b1, b2)) if layers > 0 => {
                f == g && self.resemble(a1, b1, layers - 1) && self.resemble(a2, b2, layers - 1)
            }
            (Layer::Variable(x), Layer::Variable(y)) => x == y,
            (Layer::Variable(_), Layer::Binary(..)) | (Layer::Binary(..), Layer::Variable(_)) => layers == 0,
            _ => true,
        }
    }

    /// The node of a type in which these variables stand for new unknowns.
    pub fn instance(&mut self, store: &mut Store, ty: Type, variables: &[Atom]) -> Checked<Node> {
        let unknowns =
            variables.iter().map(|&variable| Ok((variable, self.witness(store)?.0))).collect::<Checked<_>>()?;
        let ty = store.substitute(ty, &unknowns)?;
        self.of_type(store, ty)
    }

    pub fn unify(&mut self, store: &mut Store, a: Node, b: Node) -> Checked<bool> {
        let mut pending = vec![(a, b)];
        while let Some((a, b)) = pending.pop() {
            let a = self.find(a);
            let b = self.find(b);
            match (self.layers[a], self.layers[b]) {
                _ if a == b => continue,
                (Layer::Unknown, _) => {
                    self.parents[a] = b;
                    continue;
                }
                (_, Layer::Unknown) => (),
                (Layer::Binary(f, a1, a2), Layer::Binary(g, b1, b2)) if f == g => pending.extend([(a2, b2), (a1, b1)]),
                (Layer::Forall(s), Layer::Forall(t)) | (Layer::Mu(s), Layer::Mu(t)) if store.same(s, t) => (),
                (Layer::Forall(s), Layer::Forall(t)) | (Layer::Mu(s), Layer::Mu(t)) => {
                    let (variable, _) = self.eigenvariable(store, s)?;
                    pending.push((self.open(store, s, variable)?, self.open(store, t, variable)?));
                }
                _ => return Ok(false),
            }
            self.parents[b] = a;
        }
        Ok(true)
    }

    /// The variables that the search made and that a type mentions.
    fn made_in(&self, store: &Store, ty: Type) -> Vec<(Atom, Node)> {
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
            (0..ages.len()).all(|node| !matches!(self.layers[node], Layer::Unknown) || ages[node] < Some(node))
        })
    }

    fn ages(&mut self, store: &Store) -> Option<Vec<Option<Node>>> {
        let mut ages = vec![Age::Unseen; self.layers.len()];
        (0..ages.len()).map(|node| self.age(store, node, &mut ages)).collect()
    }

    fn age(&mut self, store: &Store, node: Node, ages: &mut [Age]) -> Option<Option<Node>> {
        deeper(|| {
            let node = self.find(node);
            match ages[node] {
                Age::Known(age) => return Some(age),
                Age::Open => return None,
                Age::Unseen => ages[node] = Age::Open,
            }
            let age = match self.layers[node] {
                Layer::Unknown => None,
                Layer::Variable(name) => self.made.get(&name).copied(),
                Layer::Binary(_, a, b) => self.age(store, a, ages)?.max(self.age(store, b, ages)?),
                Layer::Forall(ty) | Layer::Mu(ty) => {
                    let mut parts = self.made_in(store, ty).into_iter();
                    parts.try_fold(None, |age, (_, part)| Some(self.age(store, part, ages)?.max(age)))?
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
        node: Node,
        unknown: &mut dyn FnMut(&mut Store) -> Checked<Type>,
    ) -> Checked<Type> {
        deeper(|| {
            let node = self.find(node);
            if let Some(&known) = self.types.get(&node) {
                return Ok(known);
            }
            let ty = match self.layers[node] {
                Layer::Unknown => unknown(store)?,
                Layer::Variable(name) => store.make_type(TypeShape::Variable(name))?,
                Layer::Binary(former, a, b) => {
                    let layer =
                        [TypeShape::Arrow, TypeShape::Product, TypeShape::Sum, TypeShape::Meet][former as usize];
                    let a = self.resolve(store, a, unknown)?;
                    let b = self.resolve(store, b, unknown)?;
                    store.make_type(layer(a, b))?
                }
                Layer::Forall(ty) | Layer::Mu(ty) => {
                    let parts = self.made_in(store, ty).into_iter();
                    let values = parts.map(|(atom, part)| Ok((atom, self.resolve(store, part, unknown)?)));
                    let values = values.collect::<Checked<_>>()?;
                    store.substitute(ty, &values)?
                }
            };
            self.types.insert(node, ty);
            Ok(ty)
        })
    }
}
