//! The serde form of every dynamic structure: its options, items and handles. `docs/format.md`
//! specifies it. No layout is stored, so a structure is built anew from the [`Store`].

use core::fmt;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Unexpected, Visitor};
use serde::ser::SerializeStruct;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Handle, Store};
use crate::{Backend, Error};

const NAME: &str = "Items";
const FIELDS: &[&str] = &["version", "options", "next", "items"];
const VERSION: u16 = 1;

/// The greatest handle that a stored structure may give out next. No run of insertions gets from
/// here to [`Handle::MARK`].
const MAX_NEXT: u64 = 1 << 62;

/// A structure's options. They are signed because some formats have no `u64`.
pub(crate) type Options = [i64; 3];

impl Serialize for Handle {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u64(self.0)
    }
}

impl<'de> Deserialize<'de> for Handle {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match u64::deserialize(deserializer)? {
            serial @ ..Self::MARK => Ok(Self(serial)),
            serial => Err(de::Error::invalid_value(Unexpected::Unsigned(serial), &"a handle")),
        }
    }
}

/// Writes `store`, with what `value` gives for each item.
pub(crate) fn write<'a, T, C: Backend, V: Serialize, S: Serializer>(
    store: &'a Store<T, C>,
    options: Options,
    value: fn(&'a T) -> V,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    struct Items<'a, T, C: Backend, V>(&'a Store<T, C>, fn(&'a T) -> V);

    impl<T, C: Backend, V: Serialize> Serialize for Items<'_, T, C, V> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_seq(self.0.iter().map(|(handle, item)| (handle, self.1(item))))
        }
    }

    let mut form = serializer.serialize_struct(NAME, FIELDS.len())?;
    form.serialize_field(FIELDS[0], &VERSION)?;
    form.serialize_field(FIELDS[1], &options)?;
    form.serialize_field(FIELDS[2], &store.handle(store.slots() as u32))?;
    form.serialize_field(FIELDS[3], &Items(store, value))?;
    form.end()
}

/// Reads a store without gaps, of what `admit` makes of each value and its index, and has `build`
/// make the structure over it.
pub(crate) fn read<'de, T, C: Backend, V: Deserialize<'de>, D: Deserializer<'de>, R>(
    deserializer: D,
    context: C,
    admit: fn(V, usize) -> Result<T, Error>,
    build: impl FnOnce(Store<T, C>, Options) -> Result<R, Error>,
) -> Result<R, D::Error> {
    let mut store = Store::new(context);
    let form = Form(Items { store: &mut store, admit });
    let (options, next) = deserializer.deserialize_struct(NAME, FIELDS, form)?;
    store.resume_at(next).and_then(|()| build(store, options)).map_err(de::Error::custom)
}

impl<T, C: Backend> Store<T, C> {
    /// Appends an item under its old handle. [`resume_at`](Self::resume_at) follows the last.
    fn restore(&mut self, handle: Handle, item: T) -> Result<(), Error> {
        if handle.0 < self.first_fresh {
            return Err(Error::Damaged { part: "order of the handles" });
        }
        self.first_fresh = handle.0 + 1;
        self.kept.push(handle)?;
        self.push(item).map(drop)
    }

    fn resume_at(&mut self, next: Handle) -> Result<(), Error> {
        if !(self.first_fresh..=MAX_NEXT).contains(&next.0) {
            return Err(Error::Damaged { part: "next handle" });
        }
        self.first_fresh = next.0;
        self.set_density();
        Ok(())
    }
}

struct Form<'a, T, C: Backend, V>(Items<'a, T, C, V>);

impl<'de, T, C: Backend, V: Deserialize<'de>> Visitor<'de> for Form<'_, T, C, V> {
    type Value = (Options, Handle);

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the version, options, next handle and items of a dynamic structure")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut fields: A) -> Result<Self::Value, A::Error> {
        check_version(present(fields.next_element()?, 0)?)?;
        let head = (present(fields.next_element()?, 1)?, present(fields.next_element()?, 2)?);
        present(fields.next_element_seed(&mut self.0)?, 3).map(|()| head)
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut fields: A) -> Result<Self::Value, A::Error> {
        let (mut version, mut options, mut next, mut items) = (None, None, None, None);
        while let Some(field) = fields.next_key_seed(Field)? {
            let repeated = match field {
                0 => version.replace(check_version::<A::Error>(fields.next_value()?)?).is_some(),
                1 => options.replace(fields.next_value()?).is_some(),
                2 => next.replace(fields.next_value()?).is_some(),
                _ => items.replace(fields.next_value_seed(&mut self.0)?).is_some(),
            };
            if repeated {
                return Err(de::Error::duplicate_field(FIELDS[field]));
            }
        }
        present::<_, A::Error>(version, 0).and(present(items, 3))?;
        Ok((present(options, 1)?, present(next, 2)?))
    }
}

fn present<T, E: de::Error>(value: Option<T>, field: usize) -> Result<T, E> {
    value.ok_or_else(|| E::missing_field(FIELDS[field]))
}

fn check_version<E: de::Error>(found: u16) -> Result<u16, E> {
    match found {
        VERSION => Ok(found),
        0 => Err(E::custom(Error::Damaged { part: "version" })),
        _ => Err(E::custom(Error::NewerVersion { found, newest: VERSION })),
    }
}

/// Finds a field's place in [`FIELDS`].
struct Field;

impl<'de> DeserializeSeed<'de> for Field {
    type Value = usize;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<usize, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl Visitor<'_> for Field {
    type Value = usize;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the name of a field")
    }

    fn visit_u64<E: de::Error>(self, place: u64) -> Result<usize, E> {
        let unknown = || E::invalid_value(Unexpected::Unsigned(place), &self);
        (0..FIELDS.len()).find(|&field| field as u64 == place).ok_or_else(unknown)
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<usize, E> {
        FIELDS.iter().position(|&field| field == name).ok_or_else(|| E::unknown_field(name, FIELDS))
    }

    fn visit_bytes<E: de::Error>(self, name: &[u8]) -> Result<usize, E> {
        self.visit_str(&alloc::string::String::from_utf8_lossy(name))
    }
}

/// Fills a store as the items arrive, so no length is taken on trust.
struct Items<'a, T, C: Backend, V> {
    store: &'a mut Store<T, C>,
    admit: fn(V, usize) -> Result<T, Error>,
}

impl<'de, T, C: Backend, V: Deserialize<'de>> DeserializeSeed<'de> for &mut Items<'_, T, C, V> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de, T, C: Backend, V: Deserialize<'de>> Visitor<'de> for &mut Items<'_, T, C, V> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a sequence of handles, each with its item")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        while let Some((handle, value)) = items.next_element()? {
            let item = (self.admit)(value, self.store.len());
            item.and_then(|item| self.store.restore(handle, item)).map_err(de::Error::custom)?;
        }
        Ok(())
    }
}

/// `Serialize`, `Deserialize` and `deserialize_in` for a structure on the back ends `C`, given the
/// types that it holds and the bodies that write and read it.
macro_rules! serde_form {
    (
        impl[$($generics:tt)*] $type:ty, holding [$($held:ident),+] where [$($bounds:tt)*];
        |$this:ident, $serializer:ident| $write:expr,
        |$deserializer:ident, $context:ident| $read:expr $(,)?
    ) => {
        /// It stores the options, the items and their handles, and no layout.
        impl<$($generics)*> serde::Serialize for $type
        where
            $($held: serde::Serialize,)+
            $($bounds)*
        {
            fn serialize<S: serde::Serializer>(&self, $serializer: S) -> Result<S::Ok, S::Error> {
                let $this = self;
                $write
            }
        }

        /// Every handle is valid, or stale, as it was, and insertions go on with the next.
        impl<'de, $($generics)*> serde::Deserialize<'de> for $type
        where
            C: Default,
            $($held: serde::Deserialize<'de>,)+
            $($bounds)*
        {
            fn deserialize<R: serde::Deserializer<'de>>(deserializer: R) -> Result<Self, R::Error> {
                Self::deserialize_in(deserializer, C::default())
            }
        }

        impl<$($generics)*> $type
        where
            $($bounds)*
        {
            /// Deserializes on the given back ends, at the cost of a construction. It needs the
            /// feature `serde`.
            ///
            /// # Errors
            /// The deserializer's, which carries the message of an [`Error`](crate::Error) for a
            /// newer version, handles out of order, an item that `insert` refuses, or no memory.
            pub fn deserialize_in<'de, R: serde::Deserializer<'de>>(
                $deserializer: R,
                $context: C,
            ) -> Result<Self, R::Error>
            where
                $($held: serde::Deserialize<'de>,)+
            {
                $read
            }
        }
    };
}
pub(crate) use serde_form;
