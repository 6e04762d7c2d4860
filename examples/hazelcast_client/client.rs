//! A client for the maps of one Hazelcast member, which exchanges schemas as it needs them.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufReader, Write};
use std::net::TcpStream;
use std::num::NonZeroU32;
use std::time::Duration;

use polywire::ErrorKind;
use polywire::hazelcast::{Config, Schema, partition_id};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::frames::{MemberId, Message, malformed};

/// Where the response to an authentication has its status and its partition count.
const STATUS_AT: usize = 13;
const PARTITIONS_AT: usize = 32;

/// How often Java's client sends a schema before it gives up.
const SCHEMA_ATTEMPTS: u32 = 100;

pub struct Client {
    /// The wait before a schema is sent again. It starts as Java's, one second.
    pub retry_pause: Duration,
    stream: BufReader<TcpStream>,
    correlation: i64,
    partitions: NonZeroU32,
    config: Config,
    members: HashSet<MemberId>,
    /// The ids of the schemas that every member has had from us.
    sent: HashSet<i64>,
    /// The schemas that were fetched and are not adopted yet, the oldest first.
    fetched: Vec<Schema>,
}

impl Client {
    pub fn connect(address: &str, cluster: &str, config: Config) -> io::Result<Self> {
        let mut stream = TcpStream::connect(address)?;
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(Duration::from_secs(60)))?;
        stream.write_all(b"CP2")?;
        let mut client = Self {
            retry_pause: Duration::from_secs(1),
            stream: BufReader::new(stream),
            correlation: 0,
            partitions: NonZeroU32::MIN,
            // Without this, Java could not find an entry by a `String`, a `Long` or a `UUID`.
            config: config.builtin_types(true),
            members: HashSet::new(),
            sent: HashSet::new(),
            fetched: Vec::new(),
        };

        let random = || u128::from(RandomState::new().hash_one(0));
        let identity = ["RST", "5.7.0", "polywire"];
        let request = Message::authenticate(cluster, random() << 64 | random(), identity);
        let response = client.call(request)?;
        if response.fixed(STATUS_AT)? != [0] {
            let message = format!("the member refused a client of the cluster `{cluster}`");
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, message));
        }
        let partitions = NonZeroU32::new(u32::from_le_bytes(response.fixed(PARTITIONS_AT)?));
        client.partitions = partitions.ok_or_else(|| malformed("partition count"))?;

        client.call(Message::watch_cluster())?;
        while client.members.is_empty() {
            client.receive()?;
        }
        Ok(client)
    }

    pub fn put<'de, K, V>(&mut self, map: &str, key: &K, value: &V) -> io::Result<()>
    where
        K: Serialize + Deserialize<'de>,
        V: Serialize + Deserialize<'de>,
    {
        let (key, value) = (self.serialize(key)?, self.serialize(value)?);
        let partition = partition_id(&key, self.partitions)? as i32;
        self.call(Message::put(map, partition, &key, &value))?;
        Ok(())
    }

    pub fn get<'de, K, V>(&mut self, map: &str, key: &K) -> io::Result<Option<V>>
    where
        K: Serialize + Deserialize<'de>,
        V: DeserializeOwned,
    {
        let key = self.serialize(key)?;
        let partition = partition_id(&key, self.partitions)? as i32;
        let response = self.call(Message::get(map, partition, &key))?;
        let value = response.data().map(|data| self.deserialize(data));
        value.transpose()
    }

    /// From now on, writes each struct as the schema that `get` last fetched for its type name.
    pub fn adopt_fetched(&mut self) -> io::Result<()> {
        self.config = self.config.clone().adopt(self.fetched.drain(..))?;
        Ok(())
    }

    /// The cluster must have a type's schemas before it gets a value of the type.
    fn serialize<'de, T: Serialize + Deserialize<'de>>(
        &mut self,
        value: &T,
    ) -> io::Result<Vec<u8>> {
        for schema in self.config.schemas_of::<T>()? {
            if !self.sent.contains(&schema.id()) {
                self.replicate(&schema)?;
                self.sent.insert(schema.id());
            }
        }
        Ok(self.config.serialize(value)?)
    }

    /// Sends a schema until every member has it. When a cluster has split, the reply names only one
    /// half, and a value whose schema is lost as the halves merge can never be read again.
    fn replicate(&mut self, schema: &Schema) -> io::Result<()> {
        for _ in 0..SCHEMA_ATTEMPTS {
            let holders = self.call(Message::send_schema(schema))?.schema_holders();
            if self.members.is_subset(&holders) {
                return Ok(());
            }
            std::thread::sleep(self.retry_pause);
        }
        Err(io::Error::other(format!(
            "the schema of `{}` has not reached every member in {SCHEMA_ATTEMPTS} attempts, so \
             nothing was stored; the cluster may have split",
            schema.type_name()
        )))
    }

    /// Fetches the schemas of other versions of the type as they turn up.
    fn deserialize<T: DeserializeOwned>(&mut self, data: &[u8]) -> io::Result<T> {
        loop {
            let error = match self.config.deserialize(data) {
                Ok(value) => return Ok(value),
                Err(error) => error,
            };
            let ErrorKind::UnknownSchema(id) = error.kind() else {
                return Err(error.into());
            };
            match self.call(Message::fetch_schema(id))?.schema()? {
                Some(schema) if schema.id() == id => {
                    self.config.add_schema(schema.clone())?;
                    self.fetched.push(schema);
                }
                _ => return Err(error.into()),
            }
        }
    }

    fn call(&mut self, request: Message) -> io::Result<Message> {
        self.correlation += 1;
        (self.stream.get_mut()).write_all(&request.encode(self.correlation))?;
        loop {
            let response = self.receive()?;
            if response.answers(self.correlation)? {
                return response.checked();
            }
        }
    }

    /// Reads the next message, and keeps the list of members up to date.
    fn receive(&mut self) -> io::Result<Message> {
        let message = Message::read(&mut self.stream)?;
        if let Some(members) = message.members()? {
            self.members = members;
        }
        Ok(message)
    }
}
