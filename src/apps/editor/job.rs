//! One piece of work on one version of the texts.

use super::answers;
use super::buffers::Buffers;
use super::protocol::Question;
use super::snapshot::Snapshot;
use super::transport::RequestId;
use crate::assist::{self, Effort, Unsettled, Workspace};
use crate::language::report::Fault;
use crate::language::source::Span;
use crate::memory::{Shortage, attempt};
use crate::session::paths::{as_stored, real};
use serde_json::Value;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::{Arc, Weak};

const BUG: &str = "pieq failed on this text; this is a bug, please report it with the file";

/// The main loop holds it for as long as it wants the result of a job. Dropping it calls the job off.
pub type Interest = Arc<()>;

pub struct Job {
    pub errand: Errand,
    pub snapshot: Snapshot,
    pub effort: Effort,
    pub interest: Weak<()>,
}

pub enum Errand {
    Diagnose,
    Answer(RequestId, Question),
}

/// The result of a job. An error says why there is none.
pub enum Done {
    Diagnosed(Result<Diagnosed, String>),
    Answered(RequestId, Result<Value, String>),
    /// The answer needs more effort.
    Unsettled(RequestId),
}

pub struct Diagnosed {
    pub diagnostics: Vec<Value>,
    /// The other files that were read, without links, if they are known.
    pub imports: Option<Vec<PathBuf>>,
    /// False if larger budgets might say more.
    pub is_settled: bool,
}

impl Job {
    pub fn is_wanted(&self) -> bool {
        self.interest.strong_count() > 0
    }

    pub fn perform(&self) -> Done {
        match &self.errand {
            Errand::Diagnose => Done::Diagnosed(self.guarded(|workspace| self.diagnose(workspace))),
            Errand::Answer(id, question) => {
                match self.guarded(|workspace| answers::answer(question, &self.snapshot, workspace)) {
                    Ok(Ok(answer)) => Done::Answered(id.clone(), Ok(answer)),
                    Ok(Err(Unsettled)) => Done::Unsettled(id.clone()),
                    Err(reason) => Done::Answered(id.clone(), Err(reason)),
                }
            }
        }
    }

    /// Does some work on the document, so that neither a panic nor a lack of memory ends the server.
    fn guarded<T>(&self, work: impl FnOnce(&Workspace) -> T) -> Result<T, String> {
        let interest = self.interest.clone();
        let in_workspace = || {
            work(&Workspace {
                document: self.snapshot.buffer.document(),
                loader: Rc::new(Buffers(self.snapshot.open.clone())),
                effort: self.effort,
                is_wanted: Rc::new(move || interest.strong_count() > 0),
            })
        };
        match catch_unwind(AssertUnwindSafe(|| attempt(in_workspace))) {
            Ok(Ok(result)) => Ok(result),
            Ok(Err(Shortage)) => Err(Fault::out_of_memory(Span::default()).headline()),
            Err(_panic) => Err(BUG.into()),
        }
    }

    fn diagnose(&self, workspace: &Workspace) -> Diagnosed {
        let diagnosis = assist::diagnose(workspace);
        let itself = real(&workspace.document.path);
        let others = |paths: Vec<PathBuf>| {
            paths.iter().map(|path| real(&as_stored(path))).filter(|path| *path != itself).collect()
        };
        Diagnosed {
            diagnostics: diagnosis.diagnostics.iter().map(|found| answers::diagnostic(&self.snapshot, found)).collect(),
            imports: diagnosis.imports.map(others),
            is_settled: diagnosis.is_settled,
        }
    }
}
