import type { Statement } from '#sql';
import { isDatabaseError } from '../errors.ts';
import { CONVOY } from '../limits.ts';
import { leastTime, type Rows, type Trip } from './exchange.ts';

const TIMED_OUT = '57014';

/** Runs statements as one transaction. `isLone` tells that the tenant has nothing else under way. */
export type Run = (statements: readonly Statement[], isLone: boolean) => Promise<Trip>;

interface Pace {
  /** About the least time that the statement takes, on any backend. */
  ms: number;
  aloneUntil: number;
}

interface Waiting {
  readonly statement: Statement;
  readonly pace: Pace;
  resolve(rows: Rows | Promise<Rows>): void;
  reject(error: unknown): void;
}

/**
 * Sends a busy tenant's short statements in convoys. Most of what such a statement costs is the system calls, the
 * wake-ups and the commit around it, and a convoy pays for those once.
 *
 * A quiet tenant's statement leaves at once: a convoy is whatever arrives while earlier ones are under way.
 * It never mixes reads with writes. If it fails it has changed nothing, and each statement runs again alone.
 */
export class Convoys {
  readonly #run: Run;
  #paces: Map<string, Pace> | undefined;
  #waiting: Waiting[] = [];
  #underWay = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(run: Run) {
    this.#run = run;
  }

  query(statement: Statement): Promise<Rows> {
    if (this.#underWay === 0 || !statement.convoy) return this.#alone(statement);
    const pace = this.#paceOf(statement);
    if (pace.ms * 2 > CONVOY.ms || pace.aloneUntil > performance.now()) return this.#alone(statement);
    return new Promise((resolve, reject) => {
      const waiting = this.#waiting.push({ statement, pace, resolve, reject });
      if (waiting === CONVOY.statements) this.#depart();
      else if (waiting > 1) return;
      else if (this.#underWay < CONVOY.busy) setImmediate(() => this.#depart());
      else this.#timer = setTimeout(() => this.#depart(), CONVOY.waitMs);
    });
  }

  #depart(): void {
    clearTimeout(this.#timer);
    const waiting = this.#waiting;
    this.#waiting = [];
    for (const kind of ['read', 'insert']) {
      let convoy: Waiting[] = [];
      let ms = 0;
      for (const next of waiting) {
        if (next.statement.convoy !== kind) continue;
        ms += next.pace.ms;
        if (convoy.push(next) < CONVOY.statements && ms < CONVOY.ms) continue;
        void this.#together(convoy);
        convoy = [];
        ms = 0;
      }
      if (convoy.length > 0) void this.#together(convoy);
    }
  }

  async #alone(statement: Statement): Promise<Rows> {
    const { outcome } = await this.#timed([statement]);
    if ('error' in outcome) throw outcome.error;
    return outcome[0] ?? [];
  }

  async #together(convoy: readonly Waiting[]): Promise<void> {
    try {
      const { outcome } = await this.#timed(convoy.map(({ statement }) => statement));
      convoy.forEach((member, index) => {
        if (!('error' in outcome)) return member.resolve(outcome[index] ?? []);
        const { error, failed } = outcome;
        // Without an answer from the database, the convoy may have committed.
        const isFinal =
          !isDatabaseError(error) || convoy.length === 1 || (index === failed && error.code === TIMED_OUT);
        return isFinal ? member.reject(error) : member.resolve(this.#alone(member.statement));
      });
    } catch (error) {
      for (const member of convoy) member.reject(error);
    }
  }

  async #timed(statements: readonly Statement[]): Promise<Trip> {
    const isLone = this.#underWay++ === 0 && statements.length === 1;
    try {
      const trip = await this.#run(statements, isLone);
      const isSetback = trip.ms > CONVOY.setbackMs || (statements.length > 1 && 'error' in trip.outcome);
      for (const { text } of statements) {
        const pace = this.#paces?.get(text);
        if (!pace) continue;
        if (isSetback) pace.aloneUntil = performance.now() + Math.max(CONVOY.setbackMs, trip.ms) * CONVOY.caution;
        else pace.ms = leastTime(pace.ms, trip.ms / statements.length);
      }
      return trip;
    } finally {
      // The next convoy leaves first, so that the database works while these answers are sent.
      if (--this.#underWay < CONVOY.busy && this.#waiting.length > 0) this.#depart();
    }
  }

  /** A statement goes alone until it has been timed. A tenant that is never busy keeps no timings. */
  #paceOf({ text }: Statement): Pace {
    this.#paces ??= new Map();
    let pace = this.#paces.get(text);
    if (!pace) {
      if (this.#paces.size >= CONVOY.timings) this.#paces.clear();
      pace = { ms: Infinity, aloneUntil: 0 };
      this.#paces.set(text, pace);
    }
    return pace;
  }
}
