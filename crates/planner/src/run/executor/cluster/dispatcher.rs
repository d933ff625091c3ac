//! Rank 0's thread that hands a task to each idle thread of the other ranks, and passes their answers on.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};

use stormgrid_benders::BendersError;

use super::Traffic;
use super::message::{Background, Ticket, ToRoot, ToWorker};
use super::post::Post;

/// An encoded task or answer, with its index in its order.
pub(super) type Parcel = (usize, Result<Vec<u8>, BendersError>);

/// One call of the executor.
pub(super) struct Order {
    pub background: Arc<Background>,
    /// Takes a task that no thread of rank 0 has begun.
    pub take: Box<dyn Fn() -> Option<Parcel> + Send>,
    pub answers: Sender<Parcel>,
}

pub(super) enum Command {
    Open(u64, Order),
    /// Its answers are no longer wanted.
    Close(u64),
    Report(Sender<Traffic>),
    Quit,
}

#[derive(Default)]
struct Rank {
    threads: usize,
    /// The order of each task that it has not answered yet.
    running: Vec<u64>,
    background: Option<Arc<Background>>,
}

pub(super) struct Dispatcher<'a> {
    post: &'a Post,
    /// Rank 0 has no threads here.
    ranks: Vec<Rank>,
    orders: BTreeMap<u64, Order>,
    traffic: Traffic,
}

impl<'a> Dispatcher<'a> {
    /// Waits until every rank is ready.
    pub fn new(post: &'a Post) -> Self {
        let ranks = (0..post.ranks()).map(|_| Rank::default()).collect();
        let mut dispatcher = Self { post, ranks, orders: BTreeMap::new(), traffic: Traffic::default() };
        let mut ready = 1;
        while ready < post.ranks() {
            std::thread::sleep(post.next_pause());
            ready += dispatcher.receive();
        }
        dispatcher
    }

    pub fn run(mut self, commands: &Receiver<Command>) {
        loop {
            self.receive();
            self.hand_out();
            self.post.flush();
            let command = if self.is_idle() {
                commands.recv().map_err(Into::into)
            } else {
                commands.recv_timeout(self.post.next_pause())
            };
            match command {
                Ok(Command::Open(id, order)) => drop(self.orders.insert(id, order)),
                Ok(Command::Close(id)) => self.close(id),
                Ok(Command::Report(reply)) => reply.send(self.traffic).unwrap_or_default(),
                Ok(Command::Quit) | Err(RecvTimeoutError::Disconnected) => return self.quit(),
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }

    fn is_idle(&self) -> bool {
        self.ranks.iter().all(|rank| rank.running.is_empty())
    }

    /// Returns the number of messages.
    fn receive(&mut self) -> usize {
        let messages: Vec<(usize, ToRoot)> = std::iter::from_fn(|| self.post.receive()).collect();
        let count = messages.len();
        for (number, message) in messages {
            match message {
                ToRoot::Ready { threads } => self.ranks[number].threads = threads,
                ToRoot::Answer(ticket, answer) => self.pass_on(number, ticket, answer),
            }
        }
        count
    }

    fn pass_on(&mut self, number: usize, ticket: Ticket, answer: Result<Vec<u8>, BendersError>) {
        let running = &mut self.ranks[number].running;
        if let Some(place) = running.iter().position(|&order| order == ticket.order) {
            running.swap_remove(place);
        }
        self.traffic.tasks += 1;
        self.traffic.answer_bytes += answer.as_ref().map_or(0, |bytes| bytes.len() as u64);
        if let Some(order) = self.orders.get(&ticket.order) {
            order.answers.send((ticket.index, answer)).ok();
        }
    }

    /// Oldest order first, each task to the rank with the most idle threads.
    fn hand_out(&mut self) {
        let idle_threads = |rank: &Rank| rank.threads - rank.running.len();
        for (&id, order) in &self.orders {
            while let Some((number, rank)) =
                self.ranks.iter_mut().enumerate().max_by_key(|(_, rank)| idle_threads(rank))
                && idle_threads(rank) > 0
                && let Some((index, task)) = (order.take)()
            {
                let Ok(task) = task else {
                    order.answers.send((index, task)).ok();
                    continue;
                };
                if !rank.background.as_ref().is_some_and(|known| Arc::ptr_eq(known, &order.background)) {
                    let message = ToWorker::Background(Background::clone(&order.background));
                    self.traffic.grid_bytes += self.post.send(number, &message);
                    self.traffic.grids += 1;
                    rank.background = Some(Arc::clone(&order.background));
                }
                self.traffic.task_bytes +=
                    self.post.send(number, &ToWorker::Task(Ticket { order: id, index }, task));
                rank.running.push(id);
            }
        }
    }

    fn close(&mut self, id: u64) {
        self.orders.remove(&id);
        for (number, _) in self.ranks.iter().enumerate().filter(|(_, rank)| rank.running.contains(&id)) {
            self.post.send(number, &ToWorker::Cancel(id));
        }
    }

    /// MPI must not end with messages under way, so the cancelled tasks' answers are awaited.
    fn quit(mut self) {
        while !self.is_idle() {
            std::thread::sleep(self.post.next_pause());
            self.receive();
        }
        for number in 1..self.ranks.len() {
            self.post.send(number, &ToWorker::Quit);
        }
        self.post.flush();
    }
}
