import fc from 'fast-check';
import type { Principal } from '#query';

// Random conditions, each with its text and its meaning. The meaning is written here from the language's description,
// and shares no code with the checker or the compiler.

export interface Task {
  readonly id: number;
  readonly owner: string | null;
  readonly size: number | null;
  readonly done: boolean | null;
  readonly parentId: number | null;
  readonly deleted: boolean;
}

export interface World {
  readonly tasks: readonly Task[];
  readonly principal: Principal;
  readonly local: Task;
  readonly root: Task;
}

export interface Term<Value> {
  readonly text: string;
  readonly value: (world: World) => Value;
}

type Terms<Value> = fc.Arbitrary<Term<Value>>;

const live = ({ tasks }: World) => tasks.filter((task) => !task.deleted);
const user = ({ principal }: World) => (principal.kind === 'user' ? principal : undefined);
const parentOf = (world: World, task: Task | undefined) => live(world).find(({ id }) => id === task?.parentId);
const constant = <Value>(value: Value): Term<Value> => ({ text: JSON.stringify(value), value: () => value });

const rows = fc.constantFrom<Term<Task | undefined>>(
  { text: '', value: (world) => world.local },
  { text: 'this.', value: (world) => world.root },
  { text: 'parent.', value: (world) => parentOf(world, world.local) },
  { text: 'this.parent.parent.', value: (world) => parentOf(world, parentOf(world, world.root)) },
);

function fields<Name extends keyof Task>(name: Name): Terms<Task[Name] | null> {
  return rows.map((row) => ({ text: row.text + name, value: (world) => row.value(world)?.[name] ?? null }));
}

function level(world: World) {
  const claim = user(world)?.claims.level;
  return typeof claim === 'number' && Number.isInteger(claim) ? claim : null;
}

const ARITHMETIC = {
  '+': (a: number, b: number) => a + b,
  '*': (a: number, b: number) => a * b,
  '/': (a: number, b: number) => (b === 0 ? null : Math.trunc(a / b)),
  '%': (a: number, b: number) => (b === 0 ? null : a % b),
};

const plainNumbers = fc.oneof(
  fields('size'),
  fields('id'),
  fc.constantFrom<Term<number | null>>(constant(0), constant(2), { text: 'auth().level', value: level }),
);

const numbers: Terms<number | null> = fc.oneof(
  { arbitrary: plainNumbers, weight: 4 },
  fc
    .tuple(plainNumbers, fc.constantFrom(...Object.entries(ARITHMETIC)), plainNumbers)
    .map(([left, [symbol, apply], right]) => ({
      text: `(${left.text} ${symbol} ${right.text})`,
      value(world: World) {
        const [a, b] = [left.value(world), right.value(world)];
        return a === null || b === null ? null : apply(a, b);
      },
    })),
  fc.tuple(plainNumbers, plainNumbers).map(([first, second]) => ({
    text: `coalesce(${first.text}, ${second.text})`,
    value: (world: World) => first.value(world) ?? second.value(world),
  })),
);

const texts = fc.oneof(
  fields('owner'),
  fc.constantFrom<Term<string | null>>(constant('ann'), {
    text: 'auth().id',
    value: (world) => user(world)?.id ?? null,
  }),
);

function comparisons<Value>(terms: Terms<Value | null>, symbols: readonly string[]): Terms<boolean> {
  return fc.tuple(terms, fc.constantFrom(...symbols), terms).map(([left, symbol, right]) => ({
    text: `${left.text} ${symbol} ${right.text}`,
    value(world) {
      const [a, b] = [left.value(world), right.value(world)];
      if (a === null || b === null) return symbol === '!=';
      return { '==': a === b, '!=': a !== b, '<': a! < b!, '>=': a! >= b! }[symbol]!;
    },
  }));
}

function hasGrant(world: World, scope: number | null) {
  return (user(world)?.grants ?? []).some(
    ({ role, model, expiresAt, ...grant }) =>
      role === 'lead' &&
      grant.scope === String(scope) &&
      (model ?? 'Task') === 'Task' &&
      (expiresAt ?? Infinity) > Date.now(),
  );
}

const leaves: Terms<boolean> = fc.oneof(
  comparisons(numbers, ['==', '!=', '<', '>=']),
  comparisons(texts, ['==', '!=']),
  comparisons(fc.oneof(fields('done'), fc.constant<Term<boolean | null>>(constant(false))), ['==', '!=']),
  fields('done').map(({ text, value }) => ({ text, value: (world: World) => value(world) === true })),
  numbers.map(({ text, value }) => ({ text: `${text} == null`, value: (world: World) => value(world) === null })),
  fc.tuple(numbers, numbers).map(([item, other]) => ({
    text: `${item.text} in [1, ${other.text}]`,
    value: (world: World) => item.value(world) !== null && [1, other.value(world)].includes(item.value(world)),
  })),
  fields('id').map(({ text, value }) => ({
    text: `hasGrant("lead", ${text})`,
    value: (world: World) => hasGrant(world, value(world)),
  })),
  fc.constantFrom<Term<boolean>>(
    { text: 'parent != null', value: (world) => parentOf(world, world.local) !== undefined },
    { text: 'auth() == null', value: (world) => user(world) === undefined },
    { text: 'hasRole("lead")', value: (world) => user(world)?.roles.has('lead') ?? false },
    { text: 'hasPerm("task.read")', value: (world) => user(world)?.permissions.denied.length === 0 },
  ),
);

function quantified(row: Term<Task | undefined>, symbol: string, inner: Term<boolean>): Term<boolean> {
  return {
    text: `${row.text}children${symbol}[${inner.text}]`,
    value(world) {
      const children = live(world).filter(({ parentId }) => parentId === row.value(world)?.id);
      const results = children.map((local) => inner.value({ ...world, local }));
      return symbol === '!' ? !results.includes(false) : results.includes(true) === (symbol === '?');
    },
  };
}

export function conditions(depth: number): Terms<boolean> {
  if (depth === 0) return leaves;
  const inner = conditions(depth - 1);
  return fc.oneof(
    leaves,
    inner.map(({ text, value }) => ({ text: `!(${text})`, value: (world: World) => !value(world) })),
    fc.tuple(inner, inner).map(([a, b]) => ({
      text: `(${a.text} && ${b.text})`,
      value: (world: World) => a.value(world) && b.value(world),
    })),
    fc.tuple(inner, inner).map(([a, b]) => ({
      text: `(${a.text} || ${b.text})`,
      value: (world: World) => a.value(world) || b.value(world),
    })),
    fc.tuple(rows, fc.constantFrom('?', '!', '^'), inner).map((parts) => quantified(...parts)),
    inner.map(({ text, value }) => ({
      text: `exists(Task, ${text})`,
      value: (world: World) => live(world).some((local) => value({ ...world, local })),
    })),
  );
}
