//! Checks Hazelcast Compact against the Java serializer and a real member. Any disagreement panics.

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
        member::check(&mut java, order, &config);
        ordinary::check(&mut java, order, &config);
    }
}
