//! Times contenders in turns, and prints how many times faster the first is than each other.

use std::time::Duration;

use super::suite::Timer;

/// Short turns, of which the best counts, keep other load on the machine out of the figures.
const TURN: Duration = Duration::from_micros(300);
const TURNS: usize = 60;

#[derive(Default)]
pub struct Table {
    rows: Vec<Measured>,
}

struct Measured {
    name: String,
    /// Each contender's name and nanoseconds for one round.
    times: Vec<(String, f64)>,
}

impl Measured {
    fn ratio(&self, peer: &str) -> Option<f64> {
        let (_, theirs) = self.times[1..].iter().find(|(name, _)| name == peer)?;
        Some(theirs / self.times[0].1)
    }
}

/// The rounds that fill a turn.
fn calibrate(timer: &mut Timer<'_>) -> u64 {
    let mut rounds = 1;
    while (0..3).any(|_| timer(rounds) < TURN) {
        rounds *= 2;
    }
    rounds
}

impl Table {
    pub fn measure(&mut self, name: String, contenders: Vec<(String, Timer<'_>)>) {
        let (names, mut timers): (Vec<_>, Vec<_>) = contenders.into_iter().unzip();
        let rounds: Vec<_> = timers.iter_mut().map(calibrate).collect();
        let mut best = vec![f64::INFINITY; timers.len()];
        let mut order: Vec<_> = (0..timers.len()).collect();
        let mut rng = fastrand::Rng::with_seed(0);
        for _ in 0..TURNS {
            // The order changes, so that nobody always inherits the same cache and heap.
            rng.shuffle(&mut order);
            for &at in &order {
                let nanos = timers[at](rounds[at]).as_nanos() as f64 / rounds[at] as f64;
                best[at] = best[at].min(nanos);
            }
        }
        let times = names.into_iter().zip(best).collect();
        self.rows.push(Measured { name, times });
    }

    /// Prints Markdown: our time, then each peer's time divided by ours.
    pub fn print(&self, title: &str) {
        let Some(first) = self.rows.first() else {
            return;
        };
        let mut peers = Vec::new();
        for (peer, _) in self.rows.iter().flat_map(|row| &row.times[1..]) {
            if !peers.contains(&peer.as_str()) {
                peers.push(peer.as_str());
            }
        }
        let cells = |ratio: &dyn Fn(&str) -> Option<f64>| -> String {
            let cell = |peer: &&str| ratio(peer).map_or(" |".into(), |r| format!(" {r:.2} |"));
            peers.iter().map(cell).collect()
        };

        println!(
            "\n| {title} | {} | {} |",
            first.times[0].0,
            peers.join(" | ")
        );
        println!("|---|{}", "--:|".repeat(peers.len() + 1));
        for row in &self.rows {
            let ratios = cells(&|peer| row.ratio(peer));
            println!("| {} | {} |{ratios}", row.name, time(row.times[0].1));
        }
        println!(
            "| geometric mean | |{}",
            cells(&|peer| Some(self.mean(peer)))
        );
    }

    fn mean(&self, peer: &str) -> f64 {
        let ratios = self.rows.iter().filter_map(|row| row.ratio(peer));
        let logs: Vec<_> = ratios.map(f64::ln).collect();
        (logs.iter().sum::<f64>() / logs.len() as f64).exp()
    }
}

fn time(nanos: f64) -> String {
    match nanos {
        ..1e3 => format!("{nanos:.1} ns"),
        ..1e6 => format!("{:.1} µs", nanos / 1e3),
        _ => format!("{:.2} ms", nanos / 1e6),
    }
}
