//! The example client against a member that is played by the test.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::time::Duration;

use polywire::hazelcast::Config;

use crate::One;
use crate::example::client::Client;
use crate::example::frames::Message;

const AUTHENTICATE: i32 = 0x00_01_00;
const WATCH_CLUSTER: i32 = 0x00_03_00;
const SEND_SCHEMA: i32 = 0x00_13_00;
const PUT: i32 = 0x01_01_00;

type Frame = (u16, Vec<u8>);
const BEGIN: Frame = (0x1000, Vec::new());
const END: Frame = (0x0800, Vec::new());

fn send(stream: &mut TcpStream, mut frames: Vec<Frame>) {
    frames.last_mut().unwrap().0 |= 0x2000;
    for (flags, content) in frames {
        let len = (6 + content.len() as u32).to_le_bytes();
        (stream.write_all(&[&len[..], &flags.to_le_bytes(), &content].concat())).unwrap();
    }
}

fn member_id(number: u8) -> Vec<u8> {
    [vec![0], vec![number; 16]].concat()
}

fn members_event(numbers: &[u8]) -> Vec<Frame> {
    let first = [&0x00_03_02i32.to_le_bytes()[..], &[0; 16]].concat();
    let mut frames = vec![(0xc200, first), BEGIN];
    for &number in numbers {
        let address = [BEGIN, (0, vec![9; 20]), END];
        frames.extend([BEGIN, (0, member_id(number))].into_iter().chain(address));
        frames.push(END);
    }
    frames.push(END);
    frames
}

/// Plays member 1 of the members 1 and 2, and gives the types of the requests. A schema reaches
/// member 2 at the attempt `heals_at`, and that member leaves at the attempt `leaves_at`.
fn serve(listener: &TcpListener, heals_at: usize, leaves_at: usize) -> Vec<i32> {
    let (mut stream, _) = listener.accept().unwrap();
    stream.set_nodelay(true).unwrap();
    stream.read_exact(&mut [0; 3]).unwrap();
    let (mut requests, mut attempts) = (Vec::new(), 0);
    while let Ok(request) = Message::read(&mut stream) {
        let kind = i32::from_le_bytes(request.fixed(0).unwrap());
        let correlation: [u8; 8] = request.fixed(4).unwrap();
        let first = [&(kind + 1).to_le_bytes()[..], &correlation, &[0]].concat();
        let mut response = vec![(0xc000, first)];
        match kind {
            AUTHENTICATE => response[0]
                .1
                .extend([0; 19].into_iter().chain([7, 0, 0, 0])),
            WATCH_CLUSTER => send(&mut stream, members_event(&[1, 2])),
            SEND_SCHEMA => {
                attempts += 1;
                if attempts == leaves_at {
                    send(&mut stream, members_event(&[1]));
                }
                let holders = 1..=1 + u8::from(attempts >= heals_at);
                response.push((0, holders.flat_map(member_id).collect()));
            }
            _ => {}
        }
        send(&mut stream, response);
        requests.push(kind);
    }
    requests
}

/// Whether a put succeeded, how often its schema was sent, and how many puts the member got.
fn put(heals_at: usize, leaves_at: usize) -> (bool, usize, usize) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap().to_string();
    let member = std::thread::spawn(move || serve(&listener, heals_at, leaves_at));
    let mut client = Client::connect(&address, "dev", Config::new()).unwrap();
    client.retry_pause = Duration::ZERO;
    let is_stored = client.put("map", &"key", &One { v: 1 }).is_ok();
    drop(client);
    let requests = member.join().unwrap();
    let count = |kind| requests.iter().filter(|&&other| other == kind).count();
    (is_stored, count(SEND_SCHEMA), count(PUT))
}

#[test]
fn no_value_is_put_until_every_member_has_its_schema() {
    const NEVER: usize = usize::MAX;
    assert_eq!(put(1, NEVER), (true, 1, 1));
    assert_eq!(put(3, NEVER), (true, 3, 1));
    assert_eq!(put(NEVER, 5), (true, 5, 1));
    assert_eq!(put(NEVER, NEVER), (false, 100, 0));
}
