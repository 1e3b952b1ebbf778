import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { afterFile } from './cleanup.ts';
import { eventually } from './eventually.ts';

const STOP_TIMEOUT_MS = 30_000;

/** A process that a test started. It is stopped after the test file, if it is still running. */
export class Child {
  readonly process: ChildProcess;
  /** The exit code, or null if a signal ended it. */
  readonly exited: Promise<number | null>;
  stdout = '';
  stderr = '';
  #ended = false;

  constructor(command: string, args: readonly string[], options: SpawnOptions = {}) {
    this.process = spawn(command, args, options);
    this.process.stdout?.setEncoding('utf8').on('data', (text: string) => (this.stdout += text));
    this.process.stderr?.setEncoding('utf8').on('data', (text: string) => (this.stderr += text));
    this.process.on('error', (error) => (this.stderr += error.message));
    this.exited = new Promise((resolve) => {
      this.process.on('close', (code) => {
        this.#ended = true;
        resolve(code);
      });
    });
    afterFile(() => this.stop());
  }

  get output(): string {
    return this.stdout + this.stderr;
  }

  async printed(pattern: RegExp): Promise<void> {
    await eventually(() => this.#ended || pattern.test(this.output), 110_000).catch(() => undefined);
    if (!pattern.test(this.output)) {
      throw new Error(`${this.process.spawnargs.join(' ')} never printed ${pattern}:\n${this.output}`);
    }
  }

  async stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<number | null> {
    this.process.kill(signal);
    const timer = setTimeout(() => this.process.kill('SIGKILL'), STOP_TIMEOUT_MS);
    const code = await this.exited;
    clearTimeout(timer);
    return code;
  }

  kill(): Promise<number | null> {
    return this.stop('SIGKILL');
  }
}
