import type { Client } from '../../test/support/index.ts';
import type { Dice } from '../dice.ts';
import type { Effect, Write } from './ledger.ts';
import type { Row } from './schema.ts';
import type { Tenant } from './tenants.ts';
import { isPassing, leavesDoubt, type Answer, type Ask, type Traffic } from './traffic.ts';

/** An effect, and the request that has it, alone or in a batch. */
interface Step {
  readonly effect: Effect;
  readonly operation: Pick<Ask, 'method' | 'path' | 'body'>;
}

type Held = Effect & { readonly id: number };

const ENTRIES = '/api/entry';
const STATUS = { create: 201, update: 200, delete: 204 };
/** Only PostgreSQL finds fault with it, after the steps before it have been written. */
const BREAKS_CHECK = { method: 'POST', path: ENTRIES, body: { tag: '', mark: '', home: '', amount: -1 } } as const;

/** One client of one tenant. It makes one write at a time, to records of its own, and so knows what each must hold. */
export class Writer {
  readonly #held = new Map<string, Held>();
  #count = 0;

  constructor(
    private readonly name: string,
    private readonly tenant: Tenant,
    private readonly client: Client,
    private readonly traffic: Traffic,
    private readonly dice: Dice,
  ) {}

  act(): Promise<void> {
    const id = `${this.name}-${++this.#count}`;
    const roll = this.dice.below(100);
    const [one, other] = this.dice.shuffled([...this.#held.values()]);
    if (!one || !other || roll < 15) return this.create(id);
    if (roll < 35) return this.#createOnce(id);
    if (roll < 55) return this.#alone(id, update(one, id));
    if (roll < 68) return this.#alone(id, remove(one));
    if (roll < 82) return this.#batch(id, [this.#creation(`${id}.0`), update(one, `${id}.1`), remove(other)]);
    if (roll < 90) return this.breakBatch(id, [update(one, `${id}.1`)]);
    return this.#readBack(one);
  }

  create(id: string): Promise<void> {
    return this.#alone(id, this.#creation(id));
  }

  async breakBatch(id: string, more: readonly Step[] = []): Promise<void> {
    const steps = [this.#creation(`${id}.0`), ...more];
    const operations = [...steps.map(({ operation }) => operation), BREAKS_CHECK];
    await this.#insist(id, steps, { method: 'POST', path: '/batch', body: { operations } }, 422);
  }

  /** With no key it takes the quick path of a single statement, and cannot be tried again. */
  async #createOnce(id: string): Promise<void> {
    const step = this.#creation(id);
    const write = this.#enter(id, [step]);
    const answer = await this.traffic.send<Row>(this.client, { ...step.operation, id });
    if (!leavesDoubt(answer)) write.outcome = answer.status < 300 ? 'acknowledged' : 'refused';
    if (!isPassing(answer) && this.#expect(id, answer, STATUS.create)) this.#keep(step, answer.body);
  }

  async #alone(id: string, step: Step): Promise<void> {
    const answer = await this.#insist<Row>(id, [step], step.operation, STATUS[step.effect.action]);
    if (answer.status < 300) this.#keep(step, answer.body);
  }

  async #batch(id: string, steps: readonly Step[]): Promise<void> {
    const ask = { method: 'POST', path: '/batch', body: { operations: steps.map((step) => step.operation) } } as const;
    const { status, body } = await this.#insist<{ results: { body: Row }[] }>(id, steps, ask, 200);
    if (status < 300) steps.forEach((step, index) => this.#keep(step, body.results[index]?.body));
  }

  async #insist<Body>(id: string, steps: readonly Step[], ask: Ask, status: number): Promise<Answer<Body>> {
    const write = this.#enter(id, steps);
    const keyed = { ...ask, id, key: id };
    const answer = await this.traffic.insist<Body>(this.client, keyed);
    write.outcome = answer.status < 300 ? 'acknowledged' : 'refused';
    this.#expect(id, answer, status);
    // A client that missed the answer.
    if (this.dice.below(10) === 0 && answer.status < 300) {
      const again = await this.traffic.insist(this.client, keyed);
      if (!again.isReplay || again.text !== answer.text) {
        this.traffic.report('writes', `${id} was answered ${answer.text}, and its retry ${again.status} ${again.text}`);
      }
    }
    return answer;
  }

  async #readBack({ id, tag, mark }: Held): Promise<void> {
    const answer = await this.traffic.send<Row>(this.client, { method: 'GET', path: `${ENTRIES}/${id}` });
    if (isPassing(answer) || !this.#expect(`A read of ${tag}`, answer, 200) || answer.body.mark === mark) return;
    this.traffic.report('answers', `After ${mark} was acknowledged, ${tag} was read as ${answer.text}`);
  }

  #enter(id: string, steps: readonly Step[]): Write {
    const write: Write = { id, effects: steps.map(({ effect }) => effect), outcome: 'unknown' };
    this.tenant.writes.push(write);
    return write;
  }

  #expect(what: string, { status, text }: Answer, wanted: number): boolean {
    if (status !== wanted) this.traffic.report('answers', `${what} got ${status} and not ${wanted}: ${text}`);
    return status === wanted;
  }

  #keep({ effect }: Step, row: Row | undefined): void {
    if (effect.action === 'delete' || !row) this.#held.delete(effect.tag);
    else this.#held.set(effect.tag, { ...effect, id: row.id });
  }

  #creation(mark: string): Step {
    const body = { tag: mark, mark, home: this.tenant.slug };
    return {
      effect: { action: 'create', tag: mark, mark, amount: 0 },
      operation: { method: 'POST', path: ENTRIES, body },
    };
  }
}

function update({ id, tag, amount }: Held, mark: string): Step {
  return {
    effect: { action: 'update', tag, mark, amount: amount + 1 },
    operation: { method: 'PATCH', path: `${ENTRIES}/${id}`, body: { mark, amount: { increment: 1 } } },
  };
}

function remove({ id, tag, mark, amount }: Held): Step {
  return { effect: { action: 'delete', tag, mark, amount }, operation: { method: 'DELETE', path: `${ENTRIES}/${id}` } };
}
