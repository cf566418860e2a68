//! Reading that Ctrl-C can end.

use std::io::{self, Cursor, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::thread;
use std::time::Duration;

const POLL: Duration = Duration::from_millis(50);
const BLOCK_BYTES: usize = 1 << 16;

/// A stream that ends when the flag is set, even if it is a pipe with nothing to read.
pub struct Interruptible {
    blocks: Receiver<io::Result<Vec<u8>>>,
    current: Cursor<Vec<u8>>,
    flag: Arc<AtomicBool>,
}

impl Interruptible {
    pub fn new(mut stream: impl Read + Send + 'static, flag: Arc<AtomicBool>) -> io::Result<Self> {
        let (sender, blocks) = sync_channel(1);
        thread::Builder::new().spawn(move || {
            let mut buffer = vec![0; BLOCK_BYTES];
            loop {
                let block = stream.read(&mut buffer).map(|length| buffer[..length].to_vec());
                if block.as_ref().is_ok_and(Vec::is_empty) || sender.send(block).is_err() {
                    break;
                }
            }
        })?;
        Ok(Self { blocks, current: Cursor::default(), flag })
    }
}

impl Read for Interruptible {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let length = self.current.read(buffer)?;
            if length > 0 || buffer.is_empty() || self.flag.load(Ordering::Relaxed) {
                return Ok(length);
            }
            match self.blocks.recv_timeout(POLL) {
                Ok(block) => self.current = Cursor::new(block?),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Ok(0),
            }
        }
    }
}
