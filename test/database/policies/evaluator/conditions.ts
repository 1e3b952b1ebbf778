import fc from 'fast-check';
import { constant, fields, numbers, ROWS, texts, type Rows, type Terms } from './values.ts';
import { isPermitted, live, parentOf, user, type Term, type World } from './world.ts';

const RELATIONS = {
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

const TEXT_TESTS = {
  contains: (text: string, part: string) => text.includes(part),
  startsWith: (text: string, part: string) => text.startsWith(part),
  endsWith: (text: string, part: string) => text.endsWith(part),
};

const QUANTIFIERS = {
  '?': (results: boolean[]) => results.includes(true),
  '!': (results: boolean[]) => !results.includes(false),
  '^': (results: boolean[]) => !results.includes(true),
};
const quantifiers = fc.constantFrom(...Object.entries(QUANTIFIERS));

const condition = (text: string, value: (world: World) => boolean): Term<boolean> => ({ text, value });

function comparisons<Value>(terms: Terms<Value | null>, symbols: readonly string[]): Terms<boolean> {
  return fc.tuple(terms, fc.constantFrom(...symbols), terms).map(([left, symbol, right]) =>
    condition(`${left.text} ${symbol} ${right.text}`, (world) => {
      const [a, b] = [left.value(world), right.value(world)];
      return a === null || b === null ? symbol === '!=' : RELATIONS[symbol](a, b);
    }),
  );
}

function hasGrant(world: World, scope: number | null) {
  return (user(world)?.grants ?? []).some(
    ({ role, model, expiresAt, ...grant }) =>
      role === 'lead' &&
      scope !== null &&
      grant.scope === String(scope) &&
      (model ?? 'Task') === 'Task' &&
      (expiresAt ?? Infinity) > Date.now(),
  );
}

function leaves(rows: Rows): Terms<boolean> {
  const [number, text] = [numbers(rows), texts(rows)];
  return fc.oneof(
    comparisons(number, Object.keys(RELATIONS)),
    comparisons(text, ['==', '!=']),
    comparisons(fc.oneof(fields(rows, 'done'), fc.constant<Term<boolean | null>>(constant(false))), ['==', '!=']),
    fields(rows, 'done').map((done) => condition(done.text, (world) => done.value(world) === true)),
    fc.oneof(number, text).map((term) => condition(`${term.text} == null`, (world) => term.value(world) === null)),
    fc.tuple(number, number).map(([item, other]) =>
      condition(`${item.text} in [1, ${other.text}]`, (world) => {
        const value = item.value(world);
        return value !== null && [1, other.value(world)].includes(value);
      }),
    ),
    fc.tuple(fc.constantFrom(...Object.entries(TEXT_TESTS)), text, text).map(([[name, passes], whole, part]) =>
      condition(`${name}(${whole.text}, ${part.text})`, (world) => {
        const [a, b] = [whole.value(world), part.value(world)];
        return a !== null && b !== null && passes(a, b);
      }),
    ),
    fc
      .oneof(fields(rows, 'id'), fields(rows, 'parentId'))
      .map((scope) => condition(`hasGrant("lead", ${scope.text})`, (world) => hasGrant(world, scope.value(world)))),
    fc
      .tuple(rows, quantifiers)
      .map(([row, [symbol, holds]]) =>
        condition(`${row.text}watchers${symbol}[id == auth().id]`, (world) =>
          holds((row.value(world)?.watchers ?? []).map((id) => id === user(world)?.id)),
        ),
      ),
    fc.constantFrom(
      condition('parent != null', (world) => parentOf(world, world.local) !== undefined),
      condition('auth() == null', (world) => user(world) === undefined),
      condition('hasRole("lead")', (world) => user(world)?.roles.has('lead') ?? false),
      condition('hasPerm("task.read")', (world) => isPermitted(world, 'read')),
      condition('owner in auth().teams', (world) => {
        const teams = user(world)?.claims.teams;
        return world.local.owner !== null && Array.isArray(teams) && teams.includes(world.local.owner);
      }),
    ),
  );
}

/** What post-update rules are mostly for. Terms drawn one by one would seldom pair up like this. */
export const unchanged: Terms<boolean> = fc
  .tuple(fc.constantFrom('owner', 'size', 'done', 'parentId'), fc.constantFrom('==', '!='))
  .map(([name, symbol]) =>
    condition(
      `${name} ${symbol} before().${name}`,
      ({ root, before }) => (root[name] !== null && root[name] === before?.[name]) === (symbol === '=='),
    ),
  );

/** A row can meet this by itself, as a membership can meet a rule about memberships. */
export const hasPeer = condition('exists(Task, owner == this.owner)', (world) =>
  live(world).some(({ owner }) => owner !== null && owner === world.root.owner),
);

export function conditions(depth: number, rows: Rows = ROWS): Terms<boolean> {
  if (depth === 0) return leaves(rows);
  const inner = conditions(depth - 1, rows);
  return fc.oneof(
    leaves(rows),
    inner.map(({ text, value }) => condition(`!(${text})`, (world) => !value(world))),
    fc.tuple(inner, inner).map(([a, b]) => condition(`(${a.text} && ${b.text})`, (at) => a.value(at) && b.value(at))),
    fc.tuple(inner, inner).map(([a, b]) => condition(`(${a.text} || ${b.text})`, (at) => a.value(at) || b.value(at))),
    fc.tuple(rows, quantifiers, inner).map(([row, [symbol, holds], { text, value }]) =>
      condition(`${row.text}children${symbol}[${text}]`, (world) => {
        const children = live(world).filter(({ parentId }) => parentId === row.value(world)?.id);
        return holds(children.map((local) => value({ ...world, local })));
      }),
    ),
    inner.map(({ text, value }) =>
      condition(`exists(Task, ${text})`, (world) => live(world).some((local) => value({ ...world, local }))),
    ),
  );
}
