import { setTimeout as delay } from 'node:timers/promises';
import type { Client } from '../../test/support/index.ts';
import type { Dice } from '../dice.ts';
import type { Site } from '../site/site.ts';
import type { Timeline } from '../timeline.ts';
import { ANY_RISK, schemaAt } from './schema.ts';
import { FLEET, type Home, type Tenant } from './tenants.ts';
import type { Traffic } from './traffic.ts';

const POLL_MS = 250;

interface Operation {
  readonly id: string;
  readonly status: string;
  readonly attempts: number;
  readonly finishedAt: string | null;
}

/**
 * The operator's work. A request is sent again until it is accepted, and that is all: nothing that has begun is ever
 * retried, resumed or repaired from here.
 */
export class Changes {
  readonly counts = { deploys: 0, rollouts: 0, moves: 0, 'new tenants': 0 };
  /** The tenants that were made under faults. They have no clients. */
  readonly newcomers: string[] = [];
  readonly #operator: Client;

  constructor(
    private readonly site: Site,
    private readonly tenants: readonly Tenant[],
    private readonly traffic: Traffic,
    private readonly timeline: Timeline,
  ) {
    this.#operator = site.terrace.operator;
  }

  /** The first, and about every other, goes to the tenant with ballast. */
  async deploy(dice: Dice): Promise<void> {
    const isLong = this.counts.deploys++ % 2 === 0;
    const { slug, schema } = dice.oneOf(this.tenants.filter((each) => (isLong ? each.hasBallast : !each.inFleet)));
    const body = { source: schemaAt(++schema.revision), allow: ANY_RISK };
    await this.#carryOut(`deploy revision ${schema.revision} to ${slug}`, `/tenants/${slug}/deployments`, body);
  }

  async rollOut(dice: Dice): Promise<void> {
    this.counts.rollouts++;
    const { schema } = dice.oneOf(this.tenants.filter(({ inFleet }) => inFleet));
    const body = { source: schemaAt(++schema.revision), allow: ANY_RISK, concurrency: dice.between(1, 4) };
    await this.#carryOut(`roll out revision ${schema.revision}`, `/fleets/${FLEET}/rollouts`, body);
  }

  async move(dice: Dice): Promise<void> {
    this.counts.moves++;
    const tenant = dice.oneOf(this.tenants);
    const homes = this.site.clusters.flatMap(({ name: cluster }): Home[] => [
      { cluster, mode: 'schema' },
      { cluster, mode: 'database' },
    ]);
    const to = dice.oneOf(
      homes.filter(({ cluster, mode }) => cluster !== tenant.home.cluster || mode !== tenant.home.mode),
    );
    tenant.home = to;
    await this.#carryOut(`move ${tenant.slug} to a ${to.mode} in ${to.cluster}`, `/tenants/${tenant.slug}/move`, to);
  }

  async provision(dice: Dice): Promise<void> {
    const slug = `new${++this.counts['new tenants']}`;
    const mode = dice.oneOf(['schema', 'database']);
    this.newcomers.push(slug);
    await this.#carryOut(`create ${slug} in ${mode} mode`, '/tenants', { slug, mode, fleet: FLEET });
  }

  async #carryOut(what: string, path: string, body: object): Promise<void> {
    const { traffic, timeline } = this;
    timeline.note('change', what);
    const answer = await traffic.insist<{ id: string; code?: string }>(this.#operator, { method: 'POST', path, body });
    // An earlier try was accepted, and its answer lost.
    const isRepeat = ['already_exists', 'operation_in_progress'].includes(answer.body.code ?? '');
    if (answer.status >= 300 && !isRepeat) return traffic.report('operations', `${what} was refused: ${answer.text}`);
    if (answer.status === 202) {
      const poll = `/operations/${answer.body.id}`;
      const { status, attempts } = await this.#until<Operation>(poll, ({ finishedAt }) => finishedAt !== null);
      return timeline.note('change', `${what}: ${status}${attempts > 1 ? `, at attempt ${attempts}` : ''}`);
    }
    if (path.endsWith('/rollouts'))
      await this.#until<Operation>(`${path}/latest`, ({ status }) => status !== 'running');
    timeline.note('change', `${what}: an earlier request had begun it`);
  }

  async #until<Body>(path: string, isDone: (body: Body) => boolean): Promise<Body> {
    for (;;) {
      await delay(POLL_MS);
      const { status, body, text } = await this.traffic.insist<Body>(this.#operator, { method: 'GET', path });
      if (status !== 200) throw new Error(`GET ${path} got ${status}: ${text}`);
      if (isDone(body)) return body;
    }
  }
}
