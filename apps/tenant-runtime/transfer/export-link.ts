import type { Vault } from '#secrets';
import type { Call } from '../routing/route.ts';
import { openTicket, sealTicket, type TicketUse } from '../routing/ticket.ts';
import { EXPORT_LINK_TIME } from './limits.ts';

/** No filter is called this, since a field's name starts with a letter. It comes last, after all that it is sealed for. */
const TICKET = /(?:^|&)_ticket=([^&]*)$/;

/** A URL for this very export. It stands in for the caller's token, which is judged again when the URL is opened. */
export function exportLink(vault: Vault, runtimeUrl: string, call: Call): { url: string; expiresAt: Date } {
  const { tenant, path, query, token } = call;
  const { ticket, expiresAt } = sealTicket(vault, exportOf(call, query), token ?? '');
  return { url: `${runtimeUrl}/t/${tenant.slug}${path}?${query && `${query}&`}_ticket=${ticket}`, expiresAt };
}

/** The query that a link was made for and the token that made it, or undefined for a call that is not by a link. */
export function followLink(vault: Vault, call: Call): { query: string; token: string | undefined } | undefined {
  const found = TICKET.exec(call.query);
  if (!found) return undefined;
  const query = call.query.slice(0, found.index);
  return { query, token: openTicket(vault, exportOf(call, query), found[1] ?? '') || undefined };
}

function exportOf({ tenant, path }: Call, query: string): TicketUse {
  // A browser percent-encodes some characters that another client may have sent bare.
  const { pathname, search } = new URL(`${path}?${query}`, 'http://runtime');
  return {
    context: `export-link:${tenant.id}:${pathname}${search}`,
    time: EXPORT_LINK_TIME,
    whenForeign: 'The link was altered, or is not one of this tenant.',
    whenExpired: 'The link has expired. Ask for another.',
  };
}
