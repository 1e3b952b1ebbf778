import { Problem, type Limit } from '#problem';
import type { Vault } from '#secrets';

// A browser sends no header with a stream or a download, and URLs end up in logs. A ticket is a token that is sealed
// for one use, and for a short time.

export interface TicketUse {
  /** Names the tenant and all that the ticket may be used for. */
  readonly context: string;
  readonly time: Limit;
  /** What to say of a ticket that is for something else, and of one that is too old. */
  readonly whenForeign: string;
  readonly whenExpired: string;
}

export interface Ticket {
  readonly ticket: string;
  readonly expiresAt: Date;
}

export function sealTicket(vault: Vault, use: TicketUse, token: string): Ticket {
  const expiresAt = new Date(Date.now() + use.time.max);
  return { ticket: vault.seal(`${expiresAt.getTime()} ${token}`, use.context), expiresAt };
}

/** The token that the ticket was issued for. */
export function openTicket(vault: Vault, use: TicketUse, ticket: string, now = Date.now()): string {
  let opened: string;
  try {
    opened = vault.open(ticket, use.context);
  } catch (cause) {
    throw new Problem('invalid_token', use.whenForeign, { cause });
  }
  const [expiresAt, token = ''] = opened.split(' ');
  if (Number(expiresAt) > now) return token;
  throw new Problem('token_expired', use.whenExpired);
}
