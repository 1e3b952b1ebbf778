import type { Table, TableIndex } from './catalog.ts';
import { fieldNames, type Line, type ModelOutline } from './outline.ts';

const METHODS = new Map([
  ['btree', ''],
  ['hash', ', type: Hash'],
  ['gin', ', type: Gin'],
  ['gist', ', type: Gist'],
  ['spgist', ', type: SpGist'],
  ['brin', ', type: Brin'],
]);
const ATTRIBUTES = { primary: '@@id', unique: '@@unique', plain: '@@index' };

/** The sets of columns whose values pick out one row. */
export function keysOf({ indexes }: Table): string[][] {
  return indexes
    .flatMap((index) => (index.kind !== 'plain' && index.where === null && [columnsOf(index) ?? []]) || [])
    .filter((key) => key.length > 0);
}

/** An index over one column becomes a mark on its field where it can, and a line of its own otherwise. */
export function indexLines(model: ModelOutline, notes: string[]): { marks: Map<string, string>; lines: Line[] } {
  const marks = new Map<string, string>();
  const lines = new Map<string, Line>();
  for (const index of model.table.indexes) {
    const { kind, parts, where } = index;
    const [columns, method] = [columnsOf(index), METHODS.get(index.method)];
    const part = `The ${kind === 'plain' ? 'index' : 'unique index'} ${index.name} on ${model.table.name}`;
    const [only] = columns?.length === 1 && kind !== 'plain' && where === null ? columns : [];
    if (!columns || method === undefined) notes.push(`${part} is left out: it needs SQL or an extension.`);
    else if (only !== undefined) marks.set(only, marks.get(only) ?? (kind === 'primary' ? '@id' : '@unique'));
    else {
      const fields = fieldNames(model, columns).map((name, at) =>
        parts[at]?.isDescending ? `${name}(sort: Desc)` : name,
      );
      const filter = where === null ? '' : `, where: raw(${JSON.stringify(where)})`;
      const text = `${ATTRIBUTES[kind]}([${fields.join(', ')}]${method}${filter})`;
      lines.set(text, kind === 'primary' ? { text } : { text, part });
    }
  }
  return { marks, lines: [...lines.values()] };
}

function columnsOf({ parts }: TableIndex): string[] | undefined {
  const columns = parts.flatMap(({ column }) => column ?? []);
  return columns.length === parts.length ? columns : undefined;
}
