import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { markTenants } from '#audit';
import { Host } from '#host';
import { toProblem } from '#http';
import { Activity, Registry, type Actor } from '#registry';
import { WITHOUT_FLUSH } from '#sql';
import { actorOf } from '../api/caller.ts';
import { pathTemplate, successStatus, type AnyCall } from '../api/endpoint.ts';
import { parseJson } from '../api/input.ts';
import type { Reply } from '../api/reply.ts';
import { redact } from './redact.ts';

const IDENTIFIED = z.object({ id: z.string() });

/**
 * Records every change made through the control plane. A change can span databases, so its entry cannot share its
 * transaction. The entry is written first and completed afterwards: a crash can leave one without a status, but never a
 * change without an entry.
 */
@Injectable()
export class ActivityLog {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
  ) {}

  async around(call: AnyCall, handle: () => Promise<Reply>): Promise<Reply> {
    const { endpoint } = call;
    if (endpoint.method === 'GET' || endpoint.changes === false) return handle();
    // Strangers must not be able to fill the log with attempts, so theirs are recorded once they have succeeded.
    const id = endpoint.access === 'public' ? undefined : await this.begin(call);
    let reply: Reply;
    try {
      reply = await handle();
    } catch (error) {
      if (id) await this.complete(id, call, toProblem(error, this.host.config).status);
      throw error;
    }
    await this.complete(id, call, reply.status ?? successStatus(endpoint), idIn(reply));
    return reply;
  }

  private async begin(call: AnyCall): Promise<string | undefined> {
    const { endpoint, tenant, params, query, bodyText, requestId, address } = call;
    const actor = actorIn(call);
    const [row] = await this.registry.query<{ id: string }>({
      text: `INSERT INTO terrace.activity (tenant_id, action, actor_type, actor_id, input, request_id, address)
             VALUES ($1, $2, $3, $4, $5, $6, $7) RETURNING id`,
      values: [
        tenant?.id,
        `${endpoint.method} ${pathTemplate(endpoint)}`,
        actor.type,
        actor.id,
        redact({ slug: tenant?.slug, params, query, body: parseJson(bodyText) }),
        requestId,
        address,
      ],
      prepare: true,
    });
    return row?.id;
  }

  /** The change has happened, so a failure here must not keep its answer from the caller. */
  private async complete(begun: string | undefined, call: AnyCall, status: number, resultId?: string): Promise<void> {
    const { tenant, subject, requestId } = call;
    try {
      const id = begun ?? (await this.begin(call));
      const completion = {
        text: `UPDATE terrace.activity SET status = $2, result_id = $3, tenant_id = $4 FROM ${WITHOUT_FLUSH} WHERE id = $1`,
        values: [id, status, resultId, tenant?.id ?? subject.tenantId],
        prepare: true,
      };
      await Promise.all([
        subject.unchanged ? this.registry.entities.delete(Activity, { id }) : this.registry.query(completion),
        // Changes to a tenant's users and settings also enter its own audit log, where no runtime sees them.
        tenant && markTenants(this.registry, [tenant.id]),
      ]);
    } catch (err) {
      this.host.logger.error({ err, requestId }, 'an activity entry could not be completed');
    }
  }
}

function idIn({ body }: Reply): string | undefined {
  const answer = typeof body === 'string' ? parseJson(body) : undefined;
  return IDENTIFIED.safeParse(answer).data?.id;
}

function actorIn({ caller, subject }: AnyCall): Actor {
  if (subject.isOperator) return { type: 'operator', id: null };
  return caller.kind === 'anonymous' && subject.accountId
    ? { type: 'account', id: subject.accountId }
    : actorOf(caller);
}
