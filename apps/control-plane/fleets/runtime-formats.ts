import { Problem } from '#problem';
import type { Queryable } from '#sql';

/** A runtime reports every few seconds. One that is briefly away still counts. */
const SILENCE = '30 seconds';

/** A runtime refuses a tenant whose format is newer than its own, so an upgrade has to wait for all of them. */
export async function requireRuntimesFor(registry: Queryable, format: number): Promise<void> {
  const older = await registry.query({
    text: `SELECT FROM terrace.runtimes WHERE format < $1 AND seen_at > now() - interval '${SILENCE}'`,
    values: [format],
  });
  if (older.length === 0) return;
  throw new Problem(
    'invalid_state',
    `${older.length} of the runtimes cannot serve format ${format}. Upgrade them first.`,
  );
}
