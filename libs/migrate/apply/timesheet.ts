import type { Queryable } from '#sql';
import type { StepReport } from '../inspect/assess.ts';
import { sqlOf, type Task } from '../plan/schedule.ts';
import type { Step } from '../steps/step.ts';

const READ_CLOCK = `SELECT date_part('epoch', clock_timestamp()) * 1000 AS "terraceClock"`;

/** Keeps each step's time and outcome. */
export class Timesheet {
  readonly #reports: Map<Step, StepReport>;
  /** The step that was under way when an error came. */
  current: Step | undefined;

  constructor(reports: ReadonlyMap<Step, StepReport>) {
    this.#reports = new Map([...reports].map(([step, report]) => [step, { ...report, outcome: 'pending' }]));
  }

  get steps(): StepReport[] {
    return [...this.#reports.values()];
  }

  async time<Result>(step: Step, work: () => Promise<Result>): Promise<Result> {
    const start = performance.now();
    this.current = step;
    try {
      const result = await work();
      this.current = undefined;
      return result;
    } finally {
      this.#add(step, performance.now() - start);
    }
  }

  /**
   * Runs tasks in one round trip, since their tables stay locked throughout. The database reads its clock between them,
   * which also tells how far they had got when one fails.
   */
  async runTogether(transaction: Queryable, tasks: readonly Task[]): Promise<void> {
    if (tasks.length === 0) return;
    const commands = [READ_CLOCK, ...tasks.flatMap(({ actions }) => [...actions.map(sqlOf), READ_CLOCK])];
    const readings: number[] = [];
    const sent = performance.now();
    try {
      await transaction.query({
        text: commands.join(';\n'),
        onRow: ({ terraceClock }) => {
          if (typeof terraceClock === 'number') readings.push(terraceClock);
        },
      });
    } finally {
      // A task that failed has had the rest of the time.
      const end = (readings[0] ?? 0) + performance.now() - sent;
      for (const [index, start] of readings.entries()) {
        this.current = tasks[index]?.step;
        if (this.current) this.#add(this.current, Math.max(0, (readings[index + 1] ?? end) - start));
      }
    }
  }

  note(step: Step, change: Partial<StepReport>): void {
    const report = this.#reports.get(step);
    if (report) this.#reports.set(step, { ...report, ...change });
  }

  #add(step: Step, ms: number): void {
    const total = (this.#reports.get(step)?.durationMs ?? 0) + ms;
    this.note(step, { durationMs: Math.round(total * 10) / 10 });
  }
}
