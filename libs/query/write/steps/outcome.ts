import type { Model } from '#schema';
import { explainFailure, type Attempt } from '../failure/constraint.ts';
import { problemOf, type Fault } from '../failure/fault.ts';
import { WHOLE_BODY } from '../failure/issues.ts';
import type { FrameRow } from '../sql/frame.ts';
import type { Unit } from '../unit.ts';

/** The rows that a statement accepted, in the order of its input. A fault or a failed constraint throws. */
export async function outcomeOf(
  unit: Unit,
  model: Model,
  attempt: Attempt,
  statement: Promise<FrameRow[]>,
): Promise<FrameRow[]> {
  let rows: FrameRow[];
  try {
    rows = await statement;
  } catch (error) {
    throw explainFailure(unit.writer.schema, error, attempt);
  }
  rows.sort((a, b) => a.ordinal - b.ordinal);
  if (rows.every(({ fault }) => fault === null)) return rows;

  const { sent } = attempt;
  const forAll = sent[0] ?? { model, place: WHOLE_BODY, values: new Map<string, string>() };
  throw problemOf(
    rows.flatMap(({ fault, ordinal }) =>
      fault === null ? [] : { fault: JSON.parse(fault) as Fault, sent: sent[ordinal] ?? forAll },
    ),
  );
}
