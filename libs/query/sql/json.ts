import { quoteName, quoteText } from '#sql';
import { SYSTEM_PREFIX } from '#system-tables';

const MAX_NAME_BYTES = 63;
const MAX_ARGUMENTS = 100;
/** No column can have this name, so it always means the whole row. */
const OBJECT = `${SYSTEM_PREFIX}object`;

export type JsonMember = readonly [name: string, valueSql: string];

/** A compact `json` object with its members in order, however many there are and however long their names. */
export function jsonObject(members: readonly JsonMember[]): string {
  return `(SELECT to_json(${objectValue(members)}) FROM (SELECT ${objectColumns(members)}) ${OBJECT})`;
}

/** The same, for each row of a query that has `lateral` in its FROM. This spares PostgreSQL a subquery for each row. */
export function lateralObject(members: readonly JsonMember[]): { lateral: string; json: string } {
  return { lateral: `LATERAL (SELECT ${objectColumns(members)}) ${OBJECT}`, json: `to_json(${objectValue(members)})` };
}

/**
 * A query for an object from each row of `rows`, which is a query from its FROM onwards. The objects are good only as
 * members of another: they stay records until the outermost turns the whole tree into JSON in one pass.
 */
export function nestedObjects(members: readonly JsonMember[], rows: string): string {
  return `SELECT ${objectValue(members)} FROM (SELECT ${objectColumns(members)} ${rows}) ${OBJECT}`;
}

function objectColumns(members: readonly JsonMember[]): string {
  if (hasLongName(members)) return `${concatenated(members)} AS json`;
  return members.map(([name, value]) => `${value} AS ${quoteName(name)}`).join(', ');
}

function objectValue(members: readonly JsonMember[]): string {
  return hasLongName(members) ? `${OBJECT}.json` : OBJECT;
}

function hasLongName(members: readonly JsonMember[]): boolean {
  return members.some(([name]) => Buffer.byteLength(name) > MAX_NAME_BYTES);
}

/** Slower, but it needs no aliases, which PostgreSQL would cut short. */
function concatenated(members: readonly JsonMember[]): string {
  const pieces = members.map(([name, value], index) => {
    const label = quoteText(`${index === 0 ? '{' : ','}${JSON.stringify(name)}:`);
    return `${label} || coalesce(to_json(${value})::text, 'null')`;
  });
  const runs: string[] = [];
  for (let start = 0; start < pieces.length; start += MAX_ARGUMENTS) {
    runs.push(`concat(${pieces.slice(start, start + MAX_ARGUMENTS).join(', ')})`);
  }
  return `(${runs.join(' || ')} || '}')::json`;
}
