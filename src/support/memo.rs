//! The last few results of costly work on a value that never changes.

use std::any::Any;
use std::fmt;
use std::sync::{Arc, Mutex};

use super::error::Result;
use super::run::lock;

/// Results kept for each type of key: enough for the channels of a frame, and few enough to bound the memory.
pub(crate) const KEPT: usize = 4;

type Entry = Arc<dyn Any + Send + Sync>;

/// A key with the result of its work.
pub(crate) struct Remembered<K, V> {
    pub key: K,
    pub value: V,
}

/// Clones share what they remember. It is no part of its owner's value, so all memos are equal.
#[derive(Clone, Default)]
pub(crate) struct Memo {
    /// The most recently used comes last.
    entries: Arc<Mutex<Vec<Entry>>>,
}

impl Memo {
    /// What `work` gives for the key, which it is asked only if that is not remembered.
    pub fn recall<K, V>(
        &self,
        key: K,
        work: impl FnOnce(&K) -> Result<V>,
    ) -> Result<Arc<Remembered<K, V>>>
    where
        K: PartialEq + Send + Sync + 'static,
        V: Send + Sync + 'static,
    {
        if let Some(found) = self.find(&key) {
            return Ok(found);
        }
        // The lock is not held during the work, which may be long and may call back.
        let value = work(&key)?;
        let made = Arc::new(Remembered { key, value });
        let mut entries = lock(&self.entries);
        let is_alike = |entry: &Entry| entry.is::<Remembered<K, V>>();
        if entries.iter().filter(|entry| is_alike(entry)).count() == KEPT
            && let Some(oldest) = entries.iter().position(is_alike)
        {
            entries.remove(oldest);
        }
        entries.push(made.clone());
        Ok(made)
    }

    fn find<K, V>(&self, key: &K) -> Option<Arc<Remembered<K, V>>>
    where
        K: PartialEq + Send + Sync + 'static,
        V: Send + Sync + 'static,
    {
        let mut entries = lock(&self.entries);
        let has_key = |entry: &Entry| {
            entry
                .downcast_ref::<Remembered<K, V>>()
                .is_some_and(|known| known.key == *key)
        };
        let place = entries.iter().position(has_key)?;
        entries[place..].rotate_left(1);
        entries.last()?.clone().downcast().ok()
    }
}

impl PartialEq for Memo {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl fmt::Debug for Memo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn works(memo: &Memo, key: impl PartialEq + Send + Sync + 'static) -> bool {
        let mut has_worked = false;
        let work = |_: &_| {
            has_worked = true;
            Ok(())
        };
        memo.recall(key, work).unwrap();
        has_worked
    }

    #[test]
    fn the_least_recently_used_of_one_type_is_forgotten() {
        let memo = Memo::default();
        assert!(works(&memo, "another type"));
        assert!((0..KEPT).all(|key| works(&memo, key)));
        assert!(!works(&memo.clone(), 0usize));
        assert!(works(&memo, KEPT));
        assert!(!works(&memo, 0usize));
        assert!(!works(&memo, "another type"));
        assert!(works(&memo, 1usize));
    }
}
