import { setTimeout as delay } from 'node:timers/promises';
import type { Environment } from '#config';
import type { Child } from '../../test/support/child.ts';
import { afterFile } from '../../test/support/index.ts';
import { spawnTerrace } from '../../test/support/terrace-process.ts';
import type { Finding } from '../findings.ts';
import type { Timeline } from '../timeline.ts';
import type { Balancer } from './balancer.ts';
import { endWithRun } from './leftovers.ts';

const READY = /"status":"ready".*?"url":"(.+?)"/;
const RESTART_MS = 500;
const STARTS = 30;

export interface ServiceOptions {
  readonly name: string;
  readonly command: string;
  readonly env: Environment;
  readonly balancer?: Balancer;
  readonly timeline: Timeline;
  readonly signal: AbortSignal;
}

/** One part of Terrace under a supervisor, which does what systemd or Kubernetes would and no more: it starts it again. */
export class Service {
  readonly name: string;
  /** Every process that it has been. */
  readonly lives: Child[] = [];
  readonly findings: Finding[] = [];
  url = '';
  readonly #options: ServiceOptions;
  readonly #dismissed = new Set<Child>();
  #current: Child | undefined;

  constructor(options: ServiceOptions) {
    this.name = options.name;
    this.#options = options;
  }

  /** A process may refuse to start while its database is away. */
  async start(attempts = STARTS): Promise<void> {
    const { timeline, signal } = this.#options;
    for (let attempt = 1; ; attempt++) {
      signal.throwIfAborted();
      try {
        return await this.#launch();
      } catch (error) {
        if (attempt === attempts || signal.aborted) throw error;
      }
      timeline.note('process', `${this.name} could not start yet`);
      await delay(RESTART_MS, undefined, { signal });
    }
  }

  async kill(): Promise<void> {
    await this.#dismiss(this.#current)?.kill();
  }

  /** The successor is ready before the old process is told to stop. */
  async replace(): Promise<void> {
    const old = this.#current;
    await this.start();
    const code = await this.#dismiss(old)?.stop();
    if (code !== 0) this.#report(`ended with ${code} after SIGTERM`, old);
  }

  #dismiss(child: Child | undefined): Child | undefined {
    if (child) this.#dismissed.add(child);
    return child;
  }

  async #launch(): Promise<void> {
    const { command, env, balancer, timeline, signal } = this.#options;
    const child = spawnTerrace([...command.split(' '), '--json'], env);
    endWithRun(child.process);
    afterFile(() => this.#dismiss(child)?.kill());
    this.lives.push(child);
    await child.printed(READY).catch(async (error: unknown) => {
      await child.kill();
      throw error;
    });
    this.#current = child;
    this.url = READY.exec(child.stdout)?.[1] ?? '';
    const withdraw = balancer?.add(Number(new URL(this.url).port));
    timeline.note('process', `${this.name} is up`);
    void child.exited.then(async (code) => {
      withdraw?.();
      if (this.#dismissed.has(child) || signal.aborted) return;
      this.#report(`ended by itself, with ${code ?? child.process.signalCode}`, child);
      await this.start().catch(() => this.#report('does not start again', this.lives.at(-1)));
    });
  }

  #report(what: string, child: Child | undefined): void {
    const { timeline, signal } = this.#options;
    if (signal.aborted) return;
    timeline.note('process', `${this.name} ${what}`);
    this.findings.push({ check: 'recovery', text: `${this.name} ${what}. ${child?.stderr.slice(-1500)}`.trim() });
  }
}
