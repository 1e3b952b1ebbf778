import type { Config } from '#config';
import { Host } from '#host';
import { createLogger, sampled, startTracing, type Sample } from '#telemetry';
import { packageVersion } from '../version.ts';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** Under npm one Ctrl-C arrives twice: from the terminal, and passed on. */
const ECHO_MS = 1_000;
/** What workers, pools and PostgreSQL get to stop in, after the time allowed for requests. */
const STOP_MARGIN_MS = 15_000;
const LINGER_MS = 2_000;

/** The things that a server process has started, and how it ends. */
export class Lifetime {
  readonly #stops: (() => unknown)[] = [];
  readonly #ending: Promise<Error | undefined>;
  #end: (failure?: Error) => void = () => undefined;
  #stopWithinMs = STOP_MARGIN_MS;

  constructor() {
    this.#ending = new Promise((resolve) => (this.#end = resolve));
  }

  /** Starts, runs until a signal or a failure, and then stops whatever was started, last first. */
  async run(start: () => Promise<void>): Promise<void> {
    this.#watchSignals();
    const failures: unknown[] = [];
    try {
      await start();
      const failure = await this.#ending;
      if (failure) failures.push(failure);
    } catch (error) {
      failures.push(error);
    }

    const deadline = setTimeout(() => abandon('Stopping took too long.'), this.#stopWithinMs);
    for (const stop of this.#stops.toReversed()) {
      try {
        await stop();
      } catch (error) {
        failures.push(error);
      }
    }
    clearTimeout(deadline);
    setTimeout(() => process.exit(), LINGER_MS).unref();
    if (failures.length > 0) throw failures[0];
  }

  onStop(stop: () => unknown): void {
    this.#stops.push(stop);
  }

  fail(error: Error): void {
    this.#end(error);
  }

  async openHost(config: Config, part: string): Promise<Host> {
    const version = packageVersion();
    if (config.tracing) {
      const service = { name: part === 'up' ? 'terrace' : `terrace-${part}`, version };
      const tracing = await startTracing(config.tracing, service, createLogger(config.logLevel));
      this.onStop(() => tracing.stop());
    }
    const host = new Host(config);
    const info = async (): Promise<Sample[]> => [{ labels: { part, version }, value: 1 }];
    sampled(host.metrics, 'terrace_build_info', 'Always 1: what this process is.', info, ['part', 'version']);
    this.#stopWithinMs += config.shutdownDelayMs + config.shutdownTimeoutMs;
    this.onStop(() => host.close());
    return host;
  }

  #watchSignals(): void {
    let firstAt: number | undefined;
    const onSignal = (): void => {
      firstAt ??= performance.now();
      if (performance.now() - firstAt > ECHO_MS) abandon('Told again to stop.');
      this.#end();
    };
    for (const signal of SIGNALS) process.on(signal, onSignal);
  }
}

function abandon(reason: string): never {
  process.stderr.write(`${reason} Leaving now; unfinished jobs resume at the next start.\n`);
  process.exit(1);
}
