import { TICKET_TIME } from '#events';
import { Problem } from '#problem';
import type { Vault } from '#secrets';

// EventSource sends no headers, and URLs end up in logs. A ticket is a sealed token that can only open a stream.

export function issueTicket(vault: Vault, tenantId: string, token: string): { ticket: string; expiresAt: Date } {
  const expiresAt = new Date(Date.now() + TICKET_TIME.max);
  return { ticket: vault.seal(`${expiresAt.getTime()} ${token}`, contextOf(tenantId)), expiresAt };
}

/** The token that the ticket was issued for. */
export function redeemTicket(vault: Vault, tenantId: string, ticket: string, now = Date.now()): string {
  let opened: string;
  try {
    opened = vault.open(ticket, contextOf(tenantId));
  } catch (cause) {
    throw new Problem('invalid_token', 'The ticket is not one of this tenant.', { cause });
  }
  const [expiresAt, token = ''] = opened.split(' ');
  if (Number(expiresAt) > now) return token;
  throw new Problem('token_expired', 'The ticket has expired. Get another from POST /events/tickets.');
}

function contextOf(tenantId: string): string {
  return `event-ticket:${tenantId}`;
}
