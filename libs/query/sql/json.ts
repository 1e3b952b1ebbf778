import { quoteName, quoteText } from '#sql';

const MAX_NAME_BYTES = 63;
const MAX_ARGUMENTS = 100;

export type JsonMember = readonly [name: string, valueSql: string];

/** A compact `json` object with its members in order, however many there are and however long their names. */
export function jsonObject(members: readonly JsonMember[]): string {
  if (members.length === 0) return `'{}'::json`;
  if (members.some(([name]) => Buffer.byteLength(name) > MAX_NAME_BYTES)) return concatenated(members);
  const columns = members.map(([name, value]) => `${value} AS ${quoteName(name)}`);
  return `(SELECT row_to_json(object.*) FROM (SELECT ${columns.join(', ')}) object)`;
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
