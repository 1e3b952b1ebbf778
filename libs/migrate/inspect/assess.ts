import type { Store } from '#sql';
import type { Table } from '../layout/layout.ts';
import type { Pace } from '../limits.ts';
import { scheduleOf, sqlOf, tasksOf, type Schedule } from '../plan/schedule.ts';
import type { Site } from '../plan/site.ts';
import type { Risk, Step } from '../steps/step.ts';
import { readSizes, type Size } from './sizes.ts';

/** A step as callers see it, and as history keeps it. */
export interface StepReport {
  readonly kind: string;
  readonly risk: Risk;
  readonly reason: string;
  readonly summary: string;
  readonly model?: string;
  readonly field?: string;
  readonly sql: string;
  /** The rows that it reads, rewrites or hides. */
  readonly rows: number;
  readonly outcome?: 'pending' | 'done' | 'failed' | 'undone' | 'skipped';
  readonly durationMs?: number;
}

/** What a plan means for one tenant, given the sizes of its tables. */
export interface Assessment {
  readonly site: Site;
  readonly schedule: Schedule;
  readonly reports: ReadonlyMap<Step, StepReport>;
}

export async function assess(store: Store, steps: readonly Step[], version: number, pace: Pace): Promise<Assessment> {
  const scanned = steps.flatMap(({ scans = [] }) => scans);
  const hidden = steps.flatMap(({ keeps }) => keeps?.table ?? []);
  const sizes = await readSizes(store, [...new Set([...scanned, ...hidden])]);
  const size = (table: Table | undefined): number => (table && sizes.get(table)?.rows) ?? 0;
  const total = (measure: keyof Size): number =>
    scanned.reduce((sum, table) => sum + (sizes.get(table)?.[measure] ?? 0), 0);

  const online = total('rows') > pace.smallTableRows || total('bytes') > pace.switchBytes;
  const site = { namespace: store.namespace, version, online };
  const schedule = scheduleOf(steps, site);
  const statements = new Map(steps.map((step): [Step, string[]] => [step, []]));
  for (const { step, actions } of tasksOf(schedule))
    statements.get(step)?.push(...actions.map((action) => `${sqlOf(action)};`));

  const reportOf = (step: Step): StepReport => {
    const { kind, reason, summary, model, field, scans, keeps } = step;
    const slow = step.risk === 'safe' && !step.quick && scans !== undefined && size(scans[0]) > pace.smallTableRows;
    const sql = statements.get(step)?.join('\n') || '-- No statement of its own.';
    return {
      kind,
      risk: slow ? 'slow' : step.risk,
      reason,
      summary,
      model,
      field,
      sql,
      rows: size(scans?.[0] ?? keeps?.table),
    };
  };
  return { site, schedule, reports: new Map(steps.map((step) => [step, reportOf(step)])) };
}
