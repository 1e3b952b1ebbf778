import { datasetName, type Dataset } from '#query';
import { modelNamed, relationsOf, type Model, type Schema } from '#schema';
import { LOOSE_NAME } from './limits.ts';

/** What is left of a name without its case, accents, spaces and punctuation: `Unit Price` and `unit_price` agree. */
export function looseName(name: string): string {
  if (name.length > LOOSE_NAME.characters) return name;
  const decomposed = name.normalize('NFKD');
  if (decomposed.length > name.length * LOOSE_NAME.growth) return name;
  return decomposed.toLowerCase().replaceAll(/[^\p{L}\p{N}\p{M}]|[\u0300-\u036F]/gu, '');
}

/**
 * Finds things by any of their names. `ranks` has the names of each thing, the best first. A name that two things have
 * at the same rank finds neither, unless it is spelled exactly.
 */
export function finder<Thing>(
  things: readonly Thing[],
  ranks: (thing: Thing) => readonly (string | undefined)[],
  loosen = looseName,
): (name: string) => Thing | undefined {
  const [exact, loose] = [new Map<string, Match<Thing>>(), new Map<string, Match<Thing>>()];
  for (const thing of things) {
    for (const [rank, name] of ranks(thing).entries()) {
      if (name === undefined) continue;
      if (rank < 2) offer(exact, name, { thing, rank });
      if (loosen(name) !== '') offer(loose, loosen(name), { thing, rank });
    }
  }
  if (things.length === 0) return () => undefined;
  return (name) => (exact.get(name) ?? exact.get(name.trim()) ?? loose.get(loosen(name)))?.thing;
}

interface Match<Thing> {
  readonly thing: Thing | undefined;
  readonly rank: number;
}

function offer<Thing>(matches: Map<string, Match<Thing>>, name: string, match: Match<Thing>): void {
  const known = matches.get(name);
  if (!known || known.rank > match.rank) matches.set(name, match);
  else if (known.rank === match.rank && known.thing !== match.thing) matches.set(name, { ...known, thing: undefined });
}

const finders = new WeakMap<Schema, (name: string) => Dataset | undefined>();

/**
 * The dataset that a file or a sheet is named for: `InvoiceLine`, `invoice_lines`, and for the pairs of an implicit
 * many-to-many relation `Post.tags`, `PostTag` or `_PostToTag`.
 */
export function datasetNamed(schema: Schema, name: string): Dataset | undefined {
  let find = finders.get(schema);
  if (!find) finders.set(schema, (find = datasetFinder(schema)));
  return find(name);
}

function datasetFinder(schema: Schema): (name: string) => Dataset | undefined {
  const models = [...schema.models.values()];
  const findModel = finder(models, ({ name, route, table }) => [name, route, table, ...pluralsOf(name)]);
  const findPairs = finder(models.flatMap(pairsOf), (dataset) => {
    const { model, relation } = dataset;
    const link = relation?.link;
    const joined = model.name + modelNamed(schema, relation?.target ?? model.name).name;
    const table = link?.kind === 'join' && link.column === 'A' ? link.table : undefined;
    return [datasetName(dataset), table, joined, ...pluralsOf(joined)];
  });
  return (name) => {
    const [model, pairs] = [findModel(name), findPairs(name)];
    return model && !(pairs && name.includes('.')) ? { model } : pairs;
  };
}

function pairsOf(model: Model): Dataset[] {
  return relationsOf(model).flatMap((relation) => (relation.link.kind === 'join' ? { model, relation } : []));
}

function pluralsOf(name: string): string[] {
  return [`${name}s`, `${name}es`, name.replace(/y$/, 'ies')];
}
