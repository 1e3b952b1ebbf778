import { createHash } from 'node:crypto';
import { SYSTEM_PREFIX } from '#system-tables';

/** All that a deploy makes before its switch starts with this, so undoing it needs no record of what was made. */
export const STAGED_PREFIX = `${SYSTEM_PREFIX}next_`;

export const KEPT_PREFIX = `${SYSTEM_PREFIX}kept_`;
const NAME_BYTES = 63;

function digest(parts: readonly string[]): string {
  return createHash('sha256').update(parts.join('\0')).digest('hex').slice(0, 12);
}

export function stagedName(...parts: string[]): string {
  return STAGED_PREFIX + digest(parts);
}

export function artifactId(version: number, ...parts: string[]): string {
  return `${version}-${digest(parts)}`;
}

/** The table, column or sequence that holds an artifact. */
export function keptName(artifact: string): string {
  return KEPT_PREFIX + artifact.replace('-', '_');
}

export function enumCheckName(column: string): string {
  const name = `${column}_enum`;
  return Buffer.byteLength(name) <= NAME_BYTES ? name : `${digest([column])}_enum`;
}
