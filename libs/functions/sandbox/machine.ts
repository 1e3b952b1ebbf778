import type { QuickJSContext, QuickJSHandle } from 'quickjs-emscripten-core';
import type { Limit } from '#problem';
import type { Natives } from '../guest/natives.ts';
import { CONTEXT_BYTES, CONTEXT_CALLS, LOG_LENGTH, LOG_LINES, MEMORY, OUTPUT, STACK } from '../limits.ts';
import { BoundedMemory, guestSource, newEngine } from './engine.ts';
import { LongNumbers } from './long-numbers.ts';
import { PRIMITIVES } from './primitives.ts';
import { MODULE_NAME, type Ending, type FromThread, type Logged, type Reply, type Task } from './protocol.ts';

const LEVELS: readonly Logged['level'][] = ['debug', 'info', 'warn', 'error'];
/** Promise jobs between two looks at whether the code has been stopped. */
const JOBS_AT_A_TIME = 100;

/**
 * One call of tenant code, in an engine of its own. The guest's files share the engine with that code and are trusted
 * no further, so every limit is kept here.
 */
export class Machine {
  readonly #numbers = new LongNumbers();
  readonly #guest: QuickJSHandle;
  readonly #used = { cpuMs: 0, calls: 0, bytes: 0, logLines: 0, logLength: 0 };
  #cpu: Limit | undefined;
  #enteredAt = 0;
  #unanswered = 0;
  #exceeded: Limit | undefined;
  #outcome: (Ending & { kind: 'returned' | 'threw' }) | undefined;

  /** It is ready but for the tenant's code, so a thread can make one while it has nothing to do. */
  static async prepare(post: (message: FromThread) => void): Promise<Machine> {
    const memory = new BoundedMemory();
    return new Machine(await newEngine(memory), memory, post);
  }

  private constructor(
    private readonly context: QuickJSContext,
    private readonly memory: BoundedMemory,
    private readonly post: (message: FromThread) => void,
  ) {
    const natives = context.newObject();
    for (const [name, native] of Object.entries(this.#natives()) as [string, (...texts: string[]) => string | void][]) {
      const bound = context.newFunction(name, (...args) => {
        const result = native(...args.map((argument) => context.getString(argument)));
        return result === undefined ? undefined : context.newString(result);
      });
      context.setProp(natives, name, bound);
    }
    context.setProp(context.global, 'natives', natives);
    context.runtime.setModuleLoader(guestSource);
    this.#guest = context.evalCode(guestSource('main.js'), 'main.js', { type: 'module' }).unwrap();
    context.runtime.removeModuleLoader();
    context.runtime.setInterruptHandler(() => this.#isStopped());
  }

  /** This and `deliver` give nothing while the code waits for a reply. */
  start({ code, input, cpu }: Task & { kind: 'run' }): Ending | undefined {
    this.#cpu = cpu;
    return this.#enter(() => {
      const loaded = this.context.evalCode(code, MODULE_NAME, { type: 'module' });
      if (loaded.error) this.#call('abort', loaded.error);
      else this.#call('start', loaded.value, this.#numbers.mark(input));
    });
  }

  deliver({ id, ok, json }: Reply): Ending | undefined {
    this.#unanswered--;
    return this.#enter(() => {
      if (this.#carry(json)) this.#call(ok ? 'resolve' : 'reject', String(id), this.#numbers.mark(json));
    });
  }

  #enter(work: () => void): Ending | undefined {
    const { runtime } = this.context;
    this.#enteredAt = performance.now();
    try {
      work();
      // One more round after a stop lets the guest say where the code was.
      for (let isLast = false; !isLast && !this.#outcome && runtime.hasPendingJob();) {
        isLast = this.#isStopped();
        runtime.executePendingJobs(JOBS_AT_A_TIME).dispose();
      }
      if (this.#unanswered === 0 && !this.#isStopped()) this.#call('finish');
    } catch (error) {
      // The engine itself gave way: its own check of the stack misses some recursions, and it traps without memory.
      this.#exceeded ??= error instanceof RangeError && !this.memory.isExhausted ? STACK : MEMORY;
    }
    this.#isStopped();
    this.#used.cpuMs += performance.now() - this.#enteredAt;
    const outcome = this.#outcome;
    const limit = this.#exceeded;
    if (limit) return { kind: 'exceeded', limit, json: outcome?.kind === 'threw' ? outcome.json : undefined };
    return outcome ?? (this.#unanswered === 0 ? { kind: 'stuck' } : undefined);
  }

  #call(name: string, ...args: (QuickJSHandle | string)[]): void {
    const { context } = this;
    const handles = args.map((argument) => (typeof argument === 'string' ? context.newString(argument) : argument));
    const callee = context.getProp(this.#guest, name);
    if (!this.memory.isExhausted) context.callFunction(callee, context.undefined, handles).dispose();
    for (const handle of [callee, ...handles]) handle.dispose();
  }

  #isStopped(): boolean {
    const cpuMs = this.#used.cpuMs + performance.now() - this.#enteredAt;
    if (this.memory.isExhausted) this.#exceeded ??= MEMORY;
    if (this.#cpu && cpuMs > this.#cpu.max) this.#exceeded ??= this.#cpu;
    return this.#exceeded !== undefined;
  }

  #within(limit: Limit, amount: number): boolean {
    if (amount > limit.max) this.#exceeded ??= limit;
    return amount <= limit.max;
  }

  #carry(json: string): boolean {
    return this.#within(CONTEXT_BYTES, (this.#used.bytes += Buffer.byteLength(json)));
  }

  #natives(): Natives {
    return {
      ...PRIMITIVES,
      numberPrefix: () => this.#numbers.prefix,
      markNumbers: (json) => this.#numbers.mark(json),
      unmarkNumbers: (json) => this.#numbers.unmark(json),
      request: (id, operation, json) => this.#request(Number(id), operation, this.#numbers.unmark(json)),
      log: (level, json) => this.#log(level, json),
      end: (kind, json) => {
        if (!this.#within(OUTPUT, Buffer.byteLength(json))) return;
        this.#outcome ??= { kind: kind === 'returned' ? kind : 'threw', json: this.#numbers.unmark(json) };
      },
    };
  }

  #request(id: number, operation: string, json: string): void {
    const fits =
      !this.#isStopped() &&
      this.#within(CONTEXT_CALLS, ++this.#used.calls) &&
      this.#within(OUTPUT, Buffer.byteLength(json)) &&
      this.#carry(json);
    if (!fits) throw new Error('A limit is exceeded.');
    this.#unanswered++;
    this.post({ kind: 'request', id, operation: operation.slice(0, 100), json });
  }

  /** A log that is too long is cut, and the call goes on. */
  #log(level: string, json: string): void {
    const used = this.#used;
    if (used.logLines > LOG_LINES.max || used.logLength > LOG_LENGTH.max) return;
    const message = String(JSON.parse(json));
    const limit = ++used.logLines > LOG_LINES.max ? LOG_LINES : LOG_LENGTH;
    const room = LOG_LENGTH.max - used.logLength;
    used.logLength += message.length;
    if (limit === LOG_LENGTH) {
      this.post({
        kind: 'log',
        level: LEVELS.find((known) => known === level) ?? 'info',
        message: message.slice(0, room),
      });
      if (message.length <= room) return;
    }
    this.post({ kind: 'log', level: 'warn', message: `The log is cut here: at most ${limit.max} ${limit.unit}.` });
  }
}
