//! A rank that answers tasks.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Weak, mpsc};

use rayon::ThreadPool;
use stormgrid_benders::{BendersError, Monitor};

use super::message::{Catalogue, Solver, ToRoot, ToWorker};
use super::post::Post;

const ROOT: usize = 0;

#[derive(Default)]
struct Cancelled(AtomicBool);

impl Monitor for Cancelled {
    fn should_stop(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Works until it is told to quit. Without a pool it asks for no task, and leaves any complaint to rank 0.
pub(super) fn serve(post: &Post, pool: Option<ThreadPool>, catalogue: Catalogue) {
    post.send(ROOT, &ToRoot::Ready { threads: pool.as_ref().map_or(0, ThreadPool::current_num_threads) });
    let (answers, finished) = mpsc::channel();
    let lost: Solver = Arc::new(|_, _| Err(BendersError::Failed("a task came without its grid".into())));
    let mut solver = Arc::clone(&lost);
    // By order, for as long as one of its tasks runs.
    let mut flags: BTreeMap<u64, Weak<Cancelled>> = BTreeMap::new();
    loop {
        post.flush();
        while let Some((_, message)) = post.receive() {
            match message {
                ToWorker::Background(background) => {
                    solver = catalogue(&background).unwrap_or_else(|| Arc::clone(&lost))
                }
                ToWorker::Task(ticket, task) => {
                    flags.retain(|_, flag| flag.strong_count() > 0);
                    let flag = flags.get(&ticket.order).and_then(Weak::upgrade).unwrap_or_default();
                    flags.insert(ticket.order, Arc::downgrade(&flag));
                    let (solver, answers) = (Arc::clone(&solver), answers.clone());
                    let Some(pool) = &pool else { continue };
                    pool.spawn(move || drop(answers.send(ToRoot::Answer(ticket, solver(&task, &*flag)))));
                }
                ToWorker::Cancel(order) => {
                    if let Some(flag) = flags.get(&order).and_then(Weak::upgrade) {
                        flag.0.store(true, Ordering::Relaxed);
                    }
                }
                ToWorker::Quit => return,
            }
        }
        for answer in finished.recv_timeout(post.next_pause()).into_iter().chain(finished.try_iter()) {
            post.send(ROOT, &answer);
        }
    }
}
