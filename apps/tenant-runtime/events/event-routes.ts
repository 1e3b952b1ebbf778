import { Injectable } from '@nestjs/common';
import { modelEmitting, readBounds } from '#events';
import { Host } from '#host';
import { Problem } from '#problem';
import { Parameters, type Principal } from '#query';
import { requireFeature } from '#tiers';
import type { Answer, Call } from '../routing/route.ts';
import { TenantRouter } from '../routing/tenant-router.ts';
import { Feeds } from './feeds.ts';
import { issueTicket, redeemTicket } from './tickets.ts';

const STREAM_HEADERS = {
  'content-type': 'text/event-stream; charset=utf-8',
  'cache-control': 'no-store',
  // Or nginx would hold events back.
  'x-accel-buffering': 'no',
};

@Injectable()
export class EventRoutes {
  constructor(
    private readonly host: Host,
    private readonly router: TenantRouter,
    private readonly feeds: Feeds,
  ) {
    router.add(
      { method: 'GET', path: '/events', access: 'policy', handle: (call) => this.#stream(call) },
      {
        method: 'POST',
        path: '/events/tickets',
        access: 'authenticated',
        onlyReads: true,
        handle: (call) => this.#ticket(call),
      },
    );
  }

  #ticket({ tenant, token = '', query }: Call): Answer {
    requireFeature(tenant.tier, 'liveUpdates');
    new Parameters(query).finish();
    const body = JSON.stringify(issueTicket(this.host.vault, tenant.id, token));
    return { status: 201, body, headers: { 'cache-control': 'no-store' } };
  }

  async #stream(call: Call): Promise<Answer> {
    const { tenant, headers } = call;
    requireFeature(tenant.tier, 'liveUpdates');
    const parameters = new Parameters(call.query);
    const [ticket, types, after] = [
      parameters.take('ticket'),
      parameters.take('types')?.split(','),
      parameters.take('after'),
    ];
    parameters.finish();
    for (const type of types ?? []) modelEmitting(tenant.schema, type);
    // A browser that reconnects sends the URL that it began with, and the header to say how far it has come since.
    const position = readPosition(headers['last-event-id']?.toString() || after);
    const token = ticket === undefined ? call.token : redeemTicket(this.host.vault, tenant.id, ticket);

    const start = position ?? (await readBounds(tenant.store)).head;
    // After the query, so that a revocation cannot fall between the check and the subscription.
    const principal = token === undefined ? call.principal : await this.router.authenticate(tenant, token);
    const holder = holderOf(principal, call.address);
    const { body } = this.feeds.subscribe(tenant, {
      principal,
      token,
      address: call.address,
      holder,
      types: types && new Set(types),
      after: start,
    });
    return { status: 200, body, headers: STREAM_HEADERS };
  }
}

function readPosition(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new Problem('invalid_parameter', 'Last-Event-ID and "after" take the id of a message from this stream.');
}

function holderOf(principal: Principal, address: string): string | undefined {
  if (principal.kind === 'service') return undefined;
  return principal.kind === 'user' ? `user ${principal.id}` : `address ${address}`;
}
