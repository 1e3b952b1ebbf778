import { TICKET_TIME } from '#events';
import type { Vault } from '#secrets';
import { openTicket, sealTicket, type Ticket, type TicketUse } from '../routing/ticket.ts';

export function issueTicket(vault: Vault, tenantId: string, token: string): Ticket {
  return sealTicket(vault, streamsOf(tenantId), token);
}

export function redeemTicket(vault: Vault, tenantId: string, ticket: string, now?: number): string {
  return openTicket(vault, streamsOf(tenantId), ticket, now);
}

function streamsOf(tenantId: string): TicketUse {
  return {
    context: `event-ticket:${tenantId}`,
    time: TICKET_TIME,
    whenForeign: 'The ticket is not one of this tenant.',
    whenExpired: 'The ticket has expired. Get another from POST /events/tickets.',
  };
}
