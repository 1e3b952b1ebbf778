import { Problem, type ProblemCode } from '#problem';
import type { Issue } from '../write/failure/issues.ts';
import { hasAll, identityOf } from '../write/image.ts';
import { renumbered, type Draft } from '../write/input/drafts.ts';
import { advanceSequences, overtakenBy } from '../write/steps/sequences.ts';
import { insertRows } from '../write/steps/statements.ts';
import { LostRace, type Unit } from '../write/unit.ts';
import { checkDrafts, concealed, upsertRows } from '../write/upsert.ts';
import { findClashes } from './clashes.ts';
import { rowOf } from './drafter.ts';
import { StartOver, type Lessons } from './lessons.ts';
import { FREE_SAVEPOINTS } from './limits.ts';
import { linkPairs } from './pairs.ts';
import type { Rejects } from './rejects.ts';
import type { RowSource } from './source.ts';

/** Refusals that are some row's fault. Any other ends the import. */
const OF_A_ROW = new Set<ProblemCode>([
  'validation_failed',
  'unique_violation',
  'forbidden',
  'conflict',
  'still_referenced',
]);

export interface Tally {
  created: number;
  updated: number;
}

/** Writes the batches of one pass. The rows that the database refuses are set aside, and the rest are written. */
export class Batches {
  #savepoints = 0;

  constructor(
    private readonly newUnit: () => Unit,
    private readonly rejects: Rejects,
    private readonly lessons: Lessons,
  ) {}

  async write(source: RowSource, drafts: readonly Draft[], tally: Tally): Promise<void> {
    const missing = await this.lessons.late.issuesOf(this.newUnit(), drafts);
    for (const wave of inWaves(this.#without(source, drafts, missing), source.onConflict)) {
      await this.#settle(source, wave, tally);
    }
  }

  async #settle(source: RowSource, all: readonly Draft[], tally: Tally): Promise<void> {
    const { dataset, onConflict } = source;
    let drafts = all;
    let hasLostRace = false;
    while (drafts.length > 0) {
      const refused = await this.#attempt(source, renumbered(drafts), tally);
      if (!refused) return;
      if (refused instanceof LostRace && !hasLostRace) {
        hasLostRace = true;
        continue;
      }
      const problem = refused instanceof LostRace ? refused.problem : refused;
      let issues: readonly Issue[] = problem.errors ?? [{ code: problem.code, message: problem.message }];
      if (onConflict && problem.code === 'forbidden')
        issues = issues.map((issue) => concealedIssue(source, problem, issue));
      if (
        !dataset.relation &&
        issues.length > 0 &&
        issues.every(({ code }) => code === 'unique' || code === 'reference_not_found') &&
        !issues.some((issue) => this.lessons.late.isCauseOf(dataset.model, issue))
      ) {
        const clashing = { model: dataset.model, drafts, onConflict, deferred: this.lessons.late.constraints };
        const clashes = await findClashes(this.newUnit(), clashing);
        if (clashes.length > 0) issues = clashes;
      }
      const [only] = drafts.length === 1 ? drafts : [];
      if (only) return this.rejects.add(source, rowOf(only), issues);

      const rest = this.#without(source, drafts, issues);
      if (rest.length === drafts.length) {
        // Nothing says which row it was, so each half is tried by itself.
        const middle = Math.ceil(drafts.length / 2);
        await this.#settle(source, drafts.slice(0, middle), tally);
        return this.#settle(source, drafts.slice(middle), tally);
      }
      drafts = rest;
    }
  }

  /** Writes all of the drafts, or none and gives the reason. */
  async #attempt(source: RowSource, drafts: readonly Draft[], tally: Tally): Promise<Problem | LostRace | undefined> {
    const unit = this.newUnit();
    const { connection } = unit;
    const isGuarded = this.lessons.needsSavepoints || this.#savepoints++ < FREE_SAVEPOINTS;
    if (isGuarded) await connection.query({ text: 'SAVEPOINT batch' });
    try {
      const created = await writeDrafts(unit, source, drafts);
      if (isGuarded) await connection.query({ text: 'RELEASE batch' });
      tally.created += created;
      tally.updated += drafts.length - created;
      return undefined;
    } catch (error) {
      if (!(error instanceof LostRace || (error instanceof Problem && OF_A_ROW.has(error.code)))) throw error;
      this.lessons.needsSavepoints = true;
      if (!isGuarded) throw new StartOver();
      await connection.query({ text: 'ROLLBACK TO batch; RELEASE batch' });
      return error;
    }
  }

  /** Rejects the rows that the issues name, and gives the others. */
  #without(source: RowSource, drafts: readonly Draft[], issues: readonly Issue[]): readonly Draft[] {
    if (issues.length === 0) return drafts;
    const byRow = new Map<number | undefined, Issue[]>();
    for (const issue of issues) byRow.set(issue.index, [...(byRow.get(issue.index) ?? []), issue]);
    return drafts.filter((draft) => {
      const own = byRow.get(rowOf(draft));
      if (own) this.rejects.add(source, rowOf(draft), own);
      return !own;
    });
  }
}

/** Gives how many of the drafts were new. */
async function writeDrafts(unit: Unit, { dataset, onConflict }: RowSource, drafts: readonly Draft[]): Promise<number> {
  const { model, relation } = dataset;
  if (relation) {
    await linkPairs(unit, model, relation, drafts);
  } else if (onConflict) {
    checkDrafts(model, onConflict, drafts);
    return (await upsertRows(unit, model, onConflict, drafts)).created;
  } else {
    // Not `createRows`: nothing needs the new keys, and `Numbering` has seen to the rows that draw theirs.
    await insertRows(unit, { drafts: { layers: [{ model, drafts: [...drafts] }], all: drafts } }, {});
    await advanceSequences(unit, overtakenBy(drafts));
  }
  return drafts.length;
}

function concealedIssue({ dataset }: RowSource, problem: Problem, issue: Issue): Issue {
  const { errors: [hidden] = [] } = concealed(dataset.model, problem);
  return issue.field === undefined && hidden ? { ...hidden, index: issue.index } : issue;
}

/**
 * One statement cannot write a record twice. So of the rows that share their values of the unique, the second goes with
 * the other seconds, and so on: the last one wins, as it does when they fall in different batches.
 */
function inWaves(drafts: readonly Draft[], onConflict: readonly string[] | undefined): (readonly Draft[])[] {
  if (!onConflict) return [drafts];
  const waves: Draft[][] = [];
  const seen = new Map<string, number>();
  for (const draft of drafts) {
    const identity = hasAll(draft.values, onConflict) ? identityOf(draft.values, onConflict) : undefined;
    const wave = identity === undefined ? 0 : (seen.get(identity) ?? 0);
    if (identity !== undefined) seen.set(identity, wave + 1);
    (waves[wave] ??= []).push(draft);
  }
  return waves;
}
