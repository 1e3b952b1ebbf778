import { Problem } from '#problem';
import type { Call, TenantRoute } from './route.ts';

/** Holds a read-only caller to the routes that only read. Any route but a GET counts as writing until it says not. */
export function requireMayCall({ method, onlyReads }: TenantRoute, call: Call): void {
  if (!call.principal.readOnly || method === 'GET' || onlyReads === true || onlyReads?.(call)) return;
  const reason =
    call.principal.kind === 'service' ? 'only reads' : 'views the data as somebody else, and so only reads';
  throw new Problem('forbidden', `This data token ${reason}.`);
}
