import fc from 'fast-check';
import { parentOf, user, type Task, type Term, type World } from './world.ts';

export type Terms<Value> = fc.Arbitrary<Term<Value>>;
export type Rows = Terms<Task | undefined>;

/** Some would be patterns to LIKE, or would end a quoted string. */
export const WORDS = ['ann', 'bo', 'Ann', 'a%', 'a_n', "o'\\", ''];

const PATHS: Term<Task | undefined>[] = [
  { text: '', value: (world) => world.local },
  { text: '', value: (world) => world.local },
  { text: 'this.', value: (world) => world.root },
  { text: 'parent.', value: (world) => parentOf(world, world.local) },
  { text: 'this.parent.parent.', value: (world) => parentOf(world, parentOf(world, world.root)) },
];
const BEFORE: Term<Task | undefined> = { text: 'before().', value: (world) => world.before };

export const ROWS: Rows = fc.constantFrom(...PATHS);
export const ROWS_AFTER_UPDATE: Rows = fc.constantFrom(...PATHS, BEFORE, BEFORE, {
  text: 'before().parent.',
  value: (world) => parentOf(world, world.before),
});

export const constant = <Value>(value: Value): Term<Value> => ({ text: JSON.stringify(value), value: () => value });

export function fields<Name extends keyof Task>(rows: Rows, name: Name): Terms<Task[Name] | null> {
  return rows.map((row) => ({ text: row.text + name, value: (world) => row.value(world)?.[name] ?? null }));
}

/** A claim of another type than its declared one is missing. */
function claim<Value>(name: string, fits: (value: unknown) => boolean): Term<Value | null> {
  return {
    text: `auth().${name}`,
    value: (world) => (fits(user(world)?.claims[name]) ? (user(world)!.claims[name] as Value) : null),
  };
}

/** The result is null when an argument is. */
function strict<Value>(text: string, terms: Term<Value | null>[], apply: (...values: Value[]) => Value | null) {
  return {
    text,
    value(world: World) {
      const values = terms.map((term) => term.value(world));
      return values.includes(null) ? null : apply(...(values as Value[]));
    },
  };
}

function coalesced<Value>(terms: Terms<Value | null>): Terms<Value | null> {
  return fc.tuple(terms, terms).map(([first, second]) => ({
    text: `coalesce(${first.text}, ${second.text})`,
    value: (world) => first.value(world) ?? second.value(world),
  }));
}

const ARITHMETIC = {
  '+': (a: number, b: number) => a + b,
  '-': (a: number, b: number) => a - b,
  '*': (a: number, b: number) => a * b,
  '/': (a: number, b: number) => (b === 0 ? null : Math.trunc(a / b)),
  '%': (a: number, b: number) => (b === 0 ? null : a % b),
};

export function numbers(rows: Rows): Terms<number | null> {
  const plain = fc.oneof(
    fields(rows, 'size'),
    fields(rows, 'id'),
    fc.constantFrom<Term<number | null>>(constant(0), constant(2), claim('level', Number.isInteger)),
  );
  return fc.oneof(
    { arbitrary: plain, weight: 4 },
    fc
      .tuple(plain, fc.constantFrom(...Object.entries(ARITHMETIC)), plain)
      .map(([a, [symbol, apply], b]) => strict(`(${a.text} ${symbol} ${b.text})`, [a, b], apply)),
    coalesced(plain),
  );
}

export function texts(rows: Rows): Terms<string | null> {
  const plain: Terms<string | null> = fc.oneof(
    { arbitrary: fields(rows, 'owner'), weight: 2 },
    fc.constantFrom(...WORDS).map(constant),
    fc.constantFrom<Term<string | null>>(
      { text: 'auth().id', value: (world) => user(world)?.id ?? null },
      { text: 'auth().email', value: (world) => user(world)?.email ?? null },
      claim('team', (value) => typeof value === 'string'),
    ),
  );
  return fc.oneof(
    { arbitrary: plain, weight: 6 },
    plain.map((term) => strict(`lower(${term.text})`, [term], (text) => text.toLowerCase())),
    plain.map((term) => strict(`upper(${term.text})`, [term], (text) => text.toUpperCase())),
    fc.tuple(plain, plain).map(([a, b]) => strict(`concat(${a.text}, ${b.text})`, [a, b], (x, y) => x + y)),
    coalesced(plain),
  );
}
