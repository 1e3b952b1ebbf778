import type { ForeignKey } from './catalog.ts';
import { keysOf } from './indexes.ts';
import { lowerFirst, plural, upperFirst } from './names.ts';
import { fieldNames, type Line, type ModelOutline, type Outline } from './outline.ts';

const ACTIONS: Readonly<Record<string, string>> = {
  a: 'NoAction',
  r: 'Restrict',
  c: 'Cascade',
  n: 'SetNull',
  d: 'SetDefault',
};

export interface Relations {
  readonly lines: ReadonlyMap<ModelOutline, readonly Line[]>;
  /** The tables that are Prisma's implicit many-to-many relations, and so no models. */
  readonly joins: ReadonlySet<ModelOutline>;
}

interface Reference {
  readonly key: ForeignKey;
  readonly owner: ModelOutline;
  readonly target: ModelOutline;
}

export function relationsOf({ models }: Outline, notes: string[]): Relations {
  const references = [...models.values()].flatMap((owner) =>
    owner.table.foreignKeys.flatMap((key) => {
      const target = models.get(key.target ?? '');
      if (!target) notes.push(`${partOf(key, owner)} is left out: it leads to no table of this schema.`);
      return target ? { key, owner, target } : [];
    }),
  );
  const lines = new Map([...models.values()].map((model) => [model, new Array<Line>()]));
  const add = (model: ModelOutline, text: string, part: string): void => void lines.get(model)?.push({ text, part });

  const joins = new Set<ModelOutline>();
  for (const join of models.values()) {
    const [a, b] = joinedBy(join, references) ?? [];
    if (!a || !b) continue;
    joins.add(join);
    const name = join.table.name.slice(1);
    for (const [own, other] of [
      [a, b],
      [b, a],
    ] as const) {
      const field = own.names.take(plural(lowerFirst(other.name)));
      add(own, `${field} ${other.name}[] @relation(${JSON.stringify(name)})`, `The relation ${name}`);
    }
  }

  const plain = references.filter(({ owner }) => !joins.has(owner));
  const counts = new Map<string, number>();
  for (const reference of plain) counts.set(pairOf(reference), (counts.get(pairOf(reference)) ?? 0) + 1);
  const owned = plain.map((reference) => ({ ...reference, field: ownerField(reference) }));
  for (const { field, ...reference } of owned) {
    const { key, owner, target } = reference;
    const isAlone = owner !== target && counts.get(pairOf(reference)) === 1;
    const name = isAlone ? undefined : JSON.stringify(`${owner.name}_${field}`);
    add(owner, `${field} ${ownerEnd(reference, name)}`, partOf(key, owner));
    add(target, inverseEnd(reference, field, name), partOf(key, owner));
  }
  return { lines, joins };
}

function ownerField({ key, owner, target }: Reference): string {
  const stems = fieldNames(owner, key.columns).map((name) => name.replace(/(?<=.)(Id|ID)$/, ''));
  const [only] = stems.length === 1 ? stems : [];
  const plain = lowerFirst(target.name);
  return only === undefined
    ? owner.names.take(plain)
    : owner.names.take(only, only === 'id' ? plain : only + target.name);
}

function ownerEnd({ key, owner, target }: Reference, name: string | undefined): string {
  const isRequired = key.columns.every((column) => owner.fields.get(column)?.column.isRequired);
  const args = [
    name,
    `fields: [${fieldNames(owner, key.columns).join(', ')}]`,
    `references: [${fieldNames(target, key.targetColumns).join(', ')}]`,
    key.onDelete !== (isRequired ? 'r' : 'n') && `onDelete: ${ACTIONS[key.onDelete]}`,
    key.onUpdate !== 'c' && `onUpdate: ${ACTIONS[key.onUpdate]}`,
  ];
  return `${target.name}${isRequired ? '' : '?'} @relation(${args.filter(Boolean).join(', ')})`;
}

function inverseEnd({ key, owner, target }: Reference, field: string, name: string | undefined): string {
  const isOne = keysOf(owner.table).some(
    (unique) => unique.length === key.columns.length && unique.every((column) => key.columns.includes(column)),
  );
  const stem = isOne ? lowerFirst(owner.name) : plural(lowerFirst(owner.name));
  const own = target.names.take(name ? `${stem}By${upperFirst(field)}` : stem);
  return `${own} ${owner.name}${isOne ? '?' : '[]'} ${name ? `@relation(${name})` : ''}`;
}

/** Column A must be that of the model whose name comes first, since the schema has no other way to say which is which. */
function joinedBy(join: ModelOutline, references: readonly Reference[]): [ModelOutline, ModelOutline] | undefined {
  const { name, columns } = join.table;
  if (!name.startsWith('_') || columns.map((column) => column.name).join() !== 'A,B') return undefined;
  const [a, b] = ['A', 'B'].map((column) =>
    references.find(({ owner, key, target }) => {
      const primary = target.table.indexes.find(({ kind }) => kind === 'primary')?.parts.map((part) => part.column);
      return owner === join && key.columns.join() === column && key.targetColumns.join() === primary?.join();
    }),
  );
  return a && b && a.target.name < b.target.name ? [a.target, b.target] : undefined;
}

function pairOf({ owner, target }: Reference): string {
  return [owner.name, target.name].toSorted().join();
}

function partOf({ name }: ForeignKey, { table }: ModelOutline): string {
  return `The foreign key ${name} on ${table.name}`;
}
