import { fork, type ChildProcess } from 'node:child_process';
import { CAPPED, type Answer, type Caps, type Fault, type Order, type Outcome } from './protocol.ts';

const KEPT_STDERR = 4000;

interface Running {
  readonly child: ChildProcess;
  readonly prepared: Set<string>;
  /** Why it ended. */
  readonly ended: Promise<Fault>;
}

/** Runs cases one at a time in a worker, and starts another when a case has ended it. */
export class Sandbox {
  #running: Running | undefined;

  constructor(private readonly caps: Caps) {}

  async prepare(target: string): Promise<void> {
    const { prepared } = (this.#running ??= this.#start());
    if (prepared.has(target)) return;
    const [{ outcome } = { outcome: 'accepted' }] = await this.#send([{ target }]);
    if (typeof outcome === 'object') throw new Error(`The target ${target} could not be prepared: ${outcome.detail}`);
    prepared.add(target);
  }

  /** An answer for each input, or for each up to one that ends the worker. */
  async runAll(target: string, inputs: readonly Buffer[]): Promise<Answer[]> {
    await this.prepare(target);
    return this.#send(inputs.map((input) => ({ target, input })));
  }

  async run(target: string, input: Buffer): Promise<Outcome> {
    const [answer] = await this.runAll(target, [input]);
    if (!answer) throw new Error('A case got no answer');
    return answer.outcome;
  }

  async close(): Promise<void> {
    const running = this.#running;
    running?.child.kill('SIGKILL');
    await running?.ended;
  }

  #send(orders: readonly Order[]): Promise<Answer[]> {
    const { child, ended } = (this.#running ??= this.#start());
    const answers: Answer[] = [];
    return new Promise((resolve) => {
      const died = (): void => void ended.then((outcome) => resolve([...answers, { outcome, ms: 0 }]));
      const answered = (answer: Answer): void => {
        if (answers.push(answer) < orders.length) return;
        child.off('close', died).off('message', answered);
        resolve(answers);
      };
      child.once('close', died).on('message', answered);
      for (const order of orders) child.send(order, () => undefined);
    });
  }

  #start(): Running {
    const child = fork(new URL('worker.js', import.meta.url), [JSON.stringify(this.caps)], {
      // With a heap this much smaller, garbage alone never reaches the cap.
      execArgv: ['--enable-source-maps', `--max-old-space-size=${Math.floor(this.caps.megabytes / 2)}`],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    let stderr = '';
    child.stderr?.on('data', (chunk: Buffer) => (stderr = (stderr + chunk.toString()).slice(-KEPT_STDERR)));
    const ended = new Promise<Fault>((resolve) => {
      child.once('close', (code, signal) => {
        this.#running = undefined;
        resolve(faultOf(stderr, signal ?? `code ${code}`));
      });
    });
    return { child, prepared: new Set(), ended };
  }
}

function faultOf(stderr: string, ending: string): Fault {
  const [, kind, detail = ''] = new RegExp(`${CAPPED} (hang|memory) (.*)`).exec(stderr) ?? [];
  if (kind === 'hang' || kind === 'memory') return { kind, detail };
  if (stderr.includes('out of memory')) return { kind: 'memory', detail: 'It filled the heap.' };
  return { kind: 'crash', detail: `The worker ended with ${ending}.\n${stderr.trim()}` };
}
