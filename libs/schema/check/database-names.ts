import { createHash } from 'node:crypto';
import { SYSTEM_PREFIX } from '#system-tables';
import type { Report } from '../report.ts';
import type { Name } from '../syntax/tree.ts';

const MAX_BYTES = 63;
const SYSTEM_COLUMNS = new Set(['tableoid', 'xmin', 'cmin', 'xmax', 'cmax', 'ctid']);

/**
 * The names in one of PostgreSQL's namespaces. Every name is a function of the thing that it names and of nothing else,
 * so a change elsewhere in the schema never renames it; a clash is reported, and never resolved by numbering.
 */
export class Namespace {
  private readonly owners = new Map<string, string>();

  constructor(private readonly report: Report) {}

  /** `owner` describes the thing for messages, such as "the table of Post". */
  claim({ text, span }: Name, owner: string): string {
    const name = databaseName(text);
    const earlier = this.owners.get(name);
    if (name.startsWith(SYSTEM_PREFIX)) {
      this.report.error(span, 'invalid_name', `Database names that start with ${SYSTEM_PREFIX} are Terrace's own.`);
    } else if (earlier !== undefined) {
      const message = `The database name "${name}" is wanted for both ${earlier} and ${owner}. Map one to another name.`;
      this.report.error(span, 'duplicate', message);
    }
    this.owners.set(name, earlier ?? owner);
    return name;
  }
}

/** A name that is too long for PostgreSQL is cut, and given a digest of the whole. */
function databaseName(text: string): string {
  return Buffer.byteLength(text) <= MAX_BYTES ? text : withDigest(text, '', text);
}

/** Such as `Post_title_idx_5d41402a`. The digest tells apart what the readable part cannot, and what is cut from it. */
export function generatedName(table: string, columns: readonly string[], suffix: string, definition = ''): string {
  // A table named "_terrace" is allowed, but the names of its indexes would otherwise fall under the prefix.
  const stem = [table, ...columns].join('_').replace(/^_+/, '');
  return withDigest(stem, `_${suffix}`, JSON.stringify([table, columns, definition]));
}

/** The column for a field's name or its `@map`. PostgreSQL keeps a few names for itself. */
export function columnName(text: string): string {
  return databaseName(SYSTEM_COLUMNS.has(text) ? `${text}_` : text);
}

function withDigest(stem: string, suffix: string, identity: string): string {
  const tail = `${suffix}_${createHash('sha256').update(identity).digest('hex').slice(0, 8)}`;
  const { read } = new TextEncoder().encodeInto(stem, new Uint8Array(MAX_BYTES - tail.length));
  return stem.slice(0, read) + tail;
}
