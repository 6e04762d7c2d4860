//! Checks Hazelcast against the Java serializer and a real member. Any disagreement panics.

mod builtins;
#[path = "../../../examples/hazelcast_client/client.rs"]
mod client;
#[path = "../../../examples/hazelcast_client/frames.rs"]
mod frames;
mod member;
mod ordinary;
mod peer;
mod random;
mod serializer;

use polywire::hazelcast::Config;

fn main() {
    let class_path = std::env::args()
        .nth(1)
        .expect("the class path of the Java programs");
    let mut java = peer::Peer::start(&class_path);
    for (order, config) in [
        ("big", Config::new()),
        ("little", Config::new().little_endian()),
    ] {
        println!("{order}-endian");
        serializer::check(&mut java, order, &config);
        let port: u16 = java.ask(("start", order));
        let address = &format!("127.0.0.1:{port}");
        member::check(&mut java, order, &config, address);
        builtins::check(&mut java, order, &config, address);
        ordinary::check(&mut java, order, &config, address);
    }
}
