//! Rank 0's side of a call: its own threads and the other ranks take tasks from one queue.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::Duration;

use rayon::prelude::*;
use serde::Serialize;
use stormgrid_benders::{BendersError, Monitor};

use super::Traffic;
use super::dispatcher::{Command, Order, Parcel};
use super::message::{Background, decode, encode};
use crate::run::{PlanError, Workload, locked};

/// Tasks that nobody has taken yet, each with its place among the answers.
type Queue<Task> = Arc<Mutex<VecDeque<(usize, Task)>>>;

/// How often a thread that waits for answers asks whether to stop.
const PATIENCE: Duration = Duration::from_millis(20);

#[derive(Debug)]
pub(in crate::run::executor) struct Root {
    pub ranks: usize,
    commands: Sender<Command>,
    dispatcher: Option<JoinHandle<Result<(), PlanError>>>,
    next_order: AtomicU64,
    /// Kept so that the dispatcher knows an unchanged one by its address.
    last_background: Mutex<Option<Arc<Background>>>,
}

/// Closes an order however its call ends.
struct OpenOrder<'a>(&'a Root, u64);

impl Drop for OpenOrder<'_> {
    fn drop(&mut self) {
        self.0.commands.send(Command::Close(self.1)).ok();
    }
}

impl Root {
    pub(super) fn new(
        ranks: usize,
        commands: Sender<Command>,
        dispatcher: JoinHandle<Result<(), PlanError>>,
    ) -> Self {
        let (next_order, last_background) = Default::default();
        Self { ranks, commands, dispatcher: Some(dispatcher), next_order, last_background }
    }

    pub fn traffic(&self) -> Traffic {
        let (reply, replied) = mpsc::channel();
        self.commands.send(Command::Report(reply)).ok();
        replied.recv().unwrap_or_default()
    }

    pub fn run<Work: Workload>(
        &self,
        work: &Work,
        tasks: Vec<Work::Task>,
        monitor: &dyn Monitor,
        on_done: &(dyn Fn(usize) + Sync),
    ) -> Result<Vec<Work::Answer>, BendersError> {
        let count = tasks.len();
        let queue = Arc::new(Mutex::new(tasks.into_iter().enumerate().collect::<VecDeque<_>>()));
        let (_open, parcels) = self.open(Background::of(work)?, Arc::clone(&queue));
        let (answers, parcels) = (Mutex::new(Vec::with_capacity(count)), Mutex::new(parcels));
        let keep = |index: usize, answer: Result<Work::Answer, BendersError>| {
            let answer = answer.inspect_err(|_| locked(&queue).clear())?;
            locked(&answers).push((index, answer));
            on_done(index);
            Ok::<_, BendersError>(())
        };
        let unpack = |(index, bytes): Parcel| keep(index, bytes.and_then(|bytes| decode(&bytes)));
        // The last task is left to the other ranks, so that they take part however late they are scheduled.
        let own_count = if self.ranks > 1 && count > 1 { count - 1 } else { count };
        let take = || locked(&queue).pop_front_if(|(index, _)| *index < own_count);
        (0..rayon::current_num_threads().min(count)).into_par_iter().with_max_len(1).try_for_each(|_| {
            std::iter::from_fn(take).try_for_each(|(index, task)| {
                keep(index, work.answer(task, monitor))?;
                locked(&parcels).try_iter().try_for_each(unpack)
            })
        })?;
        while locked(&answers).len() < count {
            match locked(&parcels).recv_timeout(PATIENCE) {
                Ok(parcel) => unpack(parcel)?,
                Err(RecvTimeoutError::Timeout) if monitor.should_stop() => return Err(BendersError::Stopped),
                Err(RecvTimeoutError::Timeout) => {}
                Err(_) => return Err(BendersError::Failed("the other ranks are out of reach".into())),
            }
        }
        let mut answers = std::mem::take(&mut *locked(&answers));
        answers.sort_by_key(|&(index, _)| index);
        Ok(answers.into_iter().map(|(_, answer)| answer).collect())
    }

    fn open<Task: Serialize + Send + 'static>(
        &self,
        fresh: Background,
        queue: Queue<Task>,
    ) -> (OpenOrder<'_>, Receiver<Parcel>) {
        let mut last = locked(&self.last_background);
        let background = last.take().filter(|last| **last == fresh).unwrap_or_else(|| Arc::new(fresh));
        *last = Some(Arc::clone(&background));
        // The first task is left to the caller, which would otherwise only wait.
        let take = Box::new(move || {
            let mut queue = locked(&queue);
            let (index, task) = queue.pop_back_if(|(index, _)| *index > 0)?;
            drop(queue);
            Some((index, encode(&task)))
        });
        let (id, (answers, parcels)) = (self.next_order.fetch_add(1, Ordering::Relaxed), mpsc::channel());
        self.commands.send(Command::Open(id, Order { background, take, answers })).ok();
        (OpenOrder(self, id), parcels)
    }
}

impl Drop for Root {
    fn drop(&mut self) {
        self.commands.send(Command::Quit).ok();
        self.dispatcher.take().map(JoinHandle::join);
    }
}
