import { checkSchema, formatSchema, invalidSchema, type Diagnostic } from '#schema';
import type { Catalog } from './catalog.ts';
import { fieldLines } from './fields.ts';
import { indexLines, keysOf } from './indexes.ts';
import { commentLines, mapped } from './names.ts';
import { outlineOf, type EnumOutline, type Line, type ModelOutline, type Outline } from './outline.ts';
import { relationsOf } from './relations.ts';

export interface Draft {
  readonly source: string;
  /** Whatever the database has and the schema has not, or has in another form. The source starts with them too. */
  readonly notes: readonly string[];
}

/** The schema that it gives has passed the checker. */
export function draftSchema(catalog: Catalog): Draft {
  const notes = catalog.others.map((what) => `${what} is left out.`);
  const outline = outlineOf(catalog);
  const relations = relationsOf(outline, notes);
  const models = [...outline.models.values()].filter((model) => !relations.joins.has(model));
  const lines = [
    ...[...outline.enums.values()].flatMap(enumLines),
    ...models.flatMap((model) => modelLines(outline, model, relations.lines.get(model) ?? [], notes)),
  ];
  const body = settle(lines, notes);
  const heading = notes.flatMap((note) => commentLines('//', note));
  return { source: formatSchema([...heading, '', body].join('\n')), notes };
}

function enumLines({ name, values }: EnumOutline): Line[] {
  const members = [...values].map(([label, value]) => `${value} ${mapped('@map', value, label)}`);
  return [`enum ${name} {`, ...members, '}'].map((text) => ({ text }));
}

function modelLines(outline: Outline, model: ModelOutline, relations: readonly Line[], notes: string[]): Line[] {
  const { name, table } = model;
  const { marks, lines: indexes } = indexLines(model, notes);
  const isRequired = (column: string): boolean => model.fields.get(column)?.column.isRequired ?? false;
  const addedKey = keysOf(table).some((key) => key.every(isRequired)) ? undefined : model.names.take('id', 'rowId');
  if (addedKey) notes.push(`${table.name} has no key, so it gets the field ${addedKey}.`);
  const plain = (...texts: string[]): Line[] => texts.map((text) => ({ text }));
  return [
    ...plain(...commentLines('///', table.comment), `model ${name} {`),
    ...(addedKey ? plain(`${addedKey} BigInt @id @default(autoincrement())`) : []),
    ...fieldLines(outline, model, marks, notes),
    ...relations,
    ...plain(''),
    ...indexes,
    ...plain(mapped('@@map', name, table.name), '}'),
  ];
}

/**
 * PostgreSQL allows much that a schema does not, such as a foreign key between two types. The checker knows all of it,
 * so each part that it objects to is dropped, with its reason as a note, until it objects to nothing.
 */
function settle(lines: readonly Line[], notes: string[]): string {
  const source = lines.map(({ text }) => text).join('\n');
  const { schema, diagnostics } = checkSchema(source);
  const partAt = ({ line }: Diagnostic): string | undefined => lines[line - 1]?.part;
  if (schema) {
    notes.push(...diagnostics.flatMap((found) => (partAt(found) ? `${partAt(found)}: ${found.message}` : [])));
    return source;
  }
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  const reasons = new Map(errors.toReversed().map((error) => [partAt(error), error.message]));
  reasons.delete(undefined);
  if (reasons.size === 0)
    throw invalidSchema(
      errors.map((error) => ({ ...error, message: `${error.message} In: ${lines[error.line - 1]?.text}` })),
    );
  for (const [part, reason] of [...reasons].toReversed()) notes.push(`${part} is left out: ${reason}`);
  const rest = lines.flatMap((line) => {
    if (!reasons.has(line.part)) return line;
    return line.otherwise === undefined ? [] : { text: line.otherwise };
  });
  return settle(rest, notes);
}
