import { qualify, quoteName, quoteText } from '#sql';
import type { Target } from '../apply/target.ts';
import { inTurn } from '../apply/turn.ts';
import { toText } from '../convert/cast.ts';
import { conversionOf } from '../convert/conversion.ts';
import { isList, parseType } from '../convert/sql-type.ts';
import { withKey, type StoredColumn } from '../layout/layout.ts';
import { readHoldings } from './locate.ts';

const CURSOR = 'artifact';
const CHUNK_ROWS = 1000;

/**
 * Opens an artifact as JSON Lines: a model's rows whole, or a field's values beside the keys of their rows. The cursor
 * holds its own copy, so however slowly it is read, it sees one moment and stands in no deploy's way.
 */
export async function exportArtifact(target: Target, id: string): Promise<AsyncGenerator<string>> {
  await inTurn(target, async (head) => {
    const { find, tableOf } = await readHoldings(target, head);
    const artifact = find(id);
    const { content } = artifact;
    const table = tableOf(artifact);
    const key = table.identifiedBy.map((field) => withKey(table.columns, field));
    const kept = content.kind === 'model' ? undefined : content.column;
    const oldKey = kept && key.some((column) => column.key === kept.key);
    const columns = kept ? [...key, oldKey ? { ...kept, key: `${kept.key} (old)` } : kept] : table.columns;
    const members = columns.map(
      (column) => `${quoteText(`${JSON.stringify(column.key)}:`)} || coalesce(${jsonOf(column)}::text, 'null')`,
    );
    await target.database.query({
      text: `SET LOCAL timezone = 'UTC';
             DECLARE ${CURSOR} NO SCROLL CURSOR WITH HOLD FOR
             SELECT '{' || array_to_string(ARRAY[${members.join(', ')}], ',') || '}' AS line
             FROM ${qualify(target.namespace, table.name)}
             WHERE ${kept ? `${quoteName(kept.name)} IS NOT NULL` : 'true'}
             ORDER BY ${key.map(({ name }) => quoteName(name)).join(', ')}`,
    });
  });
  return lines(target);
}

async function* lines({ database }: Target): AsyncGenerator<string> {
  for (;;) {
    const rows = await database.query<{ line: string }>({ text: `FETCH ${CHUNK_ROWS} FROM ${CURSOR}` });
    if (rows.length === 0) break;
    yield rows.map(({ line }) => `${line}\n`).join('');
  }
  await database.query({ text: `CLOSE ${CURSOR}` });
}

/** As the API gives it. */
function jsonOf(column: StoredColumn): string {
  const name = quoteName(column.name);
  if (column.values) {
    const type = isList(column.type) ? 'text[]' : 'text';
    return `to_jsonb(${conversionOf(column, { ...column, type, values: undefined }).sql(name)})`;
  }
  const type = parseType(column.type);
  const item = (value: string): string => {
    if (type.family === 'bytes') return `translate(encode(${value}, 'base64'), chr(10), '')`;
    if (type.base === 'oid') return `${value}::bigint`;
    const isText = type.base === 'bigint' || ['decimal', 'instant'].includes(type.family);
    return isText ? toText(value, type) : value;
  };
  const items = `ARRAY(SELECT ${item('item')} FROM unnest(${name}) WITH ORDINALITY AS items (item, place) ORDER BY place)`;
  return `to_jsonb(${isList(column.type) ? items : item(name)})`;
}
