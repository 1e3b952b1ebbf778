import { isDatabaseError, type DatabaseError } from '#postgres';
import { Problem } from '#problem';
import { qualify, quoteText, type Queryable } from '#sql';
import { STATE_TABLE } from '#system-tables';
import type { Assessment } from '../inspect/assess.ts';
import type { Step } from '../steps/step.ts';
import { lockedTables, runOnline } from './actions.ts';
import { dropFenceSql, raiseFenceSql } from './fence.ts';
import { recordSql, type Entry } from './journal.ts';
import { exclusively, isContention } from './locks.ts';
import { finish, succeeded, undo, validating } from './recover.ts';
import type { Target } from './target.ts';
import { Timesheet } from './timesheet.ts';

const RECORD_INTERVAL_MS = 1000;

/**
 * Expands, switches, waits for the runtimes and contracts. `bookkeeping` is SQL that belongs in the switch. `recheck`
 * follows the expansion, and undoes it by throwing `preflight_failed`.
 */
export async function execute(
  target: Target,
  { schedule, reports }: Assessment,
  planned: Entry,
  bookkeeping: readonly string[],
  recheck: () => Promise<void>,
): Promise<Entry> {
  const { database, namespace } = target;
  const steps = [...reports.keys()];
  const sheet = new Timesheet(reports);
  const startedAt = new Date();
  const entry = (status: Entry['status']): Entry => ({ ...planned, status, steps: sheet.steps });
  const timed = (): Entry => ({ ...planned, steps: sheet.steps.map((step) => ({ durationMs: 0, ...step })) });
  // With nothing to wait for or to contract, ending in the switch saves a fleet's every tenant a commit.
  const endsAtSwitch = target.publishesLater === true && schedule.contract.length === 0;
  const keepsOldFence = !endsAtSwitch && steps.every(({ compatible }) => compatible);

  const switchOver = async (transaction: Queryable): Promise<void> => {
    await sheet.runTogether(transaction, schedule.switch);
    const statements = [
      raiseFenceSql(namespace, planned.schemaHash),
      ...(keepsOldFence ? [] : dropFenceSql(namespace, planned)),
      `UPDATE ${qualify(namespace, STATE_TABLE)} SET version = ${planned.version}, schema_hash = ${quoteText(planned.schemaHash)}`,
      ...bookkeeping,
      recordSql(namespace, endsAtSwitch ? succeeded(timed()) : entry('contracting'), startedAt),
    ];
    await transaction.query({ text: statements.join(';\n') });
  };

  try {
    let recordedAt = -Infinity;
    for (const task of schedule.expand) {
      // The first record tells recovery that there is something to undo. Later ones only bring the timings up to date.
      if (performance.now() - recordedAt > RECORD_INTERVAL_MS) {
        await database.query({ text: recordSql(namespace, entry('expanding'), startedAt) });
        recordedAt = performance.now();
      }
      await target.progress?.({ message: task.step.summary });
      await sheet.time(task.step, () => runOnline(target, task));
    }
    if (schedule.expand.length > 0) await recheck();
    await exclusively(target, lockedTables(target, steps), switchOver);
  } catch (error) {
    if (error instanceof Problem && error.code === 'preflight_failed') {
      await undo(target, { ...entry('failed'), error: error.message }, startedAt);
    }
    // After any other error the connection may be gone and the switch committed, so only recovery can tell what to do.
    if (!isDatabaseError(error)) throw error;
    if (sheet.current) sheet.note(sheet.current, { outcome: 'failed' });
    const detail = explain(error, sheet.current);
    const failed = await undo(target, { ...entry('failed'), error: detail }, startedAt);
    throw new Problem(
      'deployment_failed',
      `${detail} The deploy was undone, and version ${planned.version - 1} is still live.`,
      {
        cause: error,
        extensions: { steps: failed.steps },
      },
    );
  }

  await target.publish(planned.version);
  if (endsAtSwitch) return succeeded(timed());
  const warnings = [...planned.warnings];
  for (const task of schedule.contract) {
    const problems = await sheet.time(task.step, () => validating(() => runOnline(target, task)));
    if (problems.length > 0) sheet.note(task.step, { outcome: 'failed' });
    warnings.push(...problems);
  }
  return finish(target, { ...timed(), warnings });
}

function explain(error: DatabaseError, step: Step | undefined): string {
  const where = step ? `The step "${step.summary}"` : 'The switch';
  if (isContention(error))
    return `${where} could not get its locks, because other transactions held them for too long.`;
  return `${where} failed: ${error.message}.${error.detail ? ` ${error.detail}` : ''}`;
}
