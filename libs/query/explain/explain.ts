import type { Schema } from '#schema';
import type { Statement, Store } from '#sql';
import type { Principal } from '../principal.ts';
import { notFound } from '../request/target.ts';
import { compile } from '../sql/builder.ts';
import { and } from '../sql/logic.ts';
import { explainFailure } from '../write/failure/constraint.ts';
import type { Input, Writer, WriteSql } from '../write/unit.ts';
import { checksOf, type Check } from './checks.ts';
import type { ExplainedCheck, Explanation, Question } from './explanation.ts';
import { all, Probes, type Reading } from './probes.ts';
import { reasonFor } from './reason.ts';
import { probeRule } from './rule.ts';
import { planSubject } from './subject.ts';

/**
 * Judges an action by the conditions that the runtime would compile for it, in one SELECT. Nothing is written, locked
 * or drawn from a sequence.
 */
export async function explain(
  store: Store,
  schema: Schema,
  principal: Principal,
  question: Question,
): Promise<Explanation> {
  const writer: Writer = { schema, principal, requestId: null, address: null };
  const { values, sent, write } = planSubject(writer, question);
  const select = (column: (checks: readonly Check[]) => string): Statement =>
    compile<Input<unknown>>(schema, principal, (sql: WriteSql) => {
      const subject = write(sql);
      const selected = column(checksOf(sql, question.action, subject));
      return `WITH ${subject.queries.join(',\n')}\nSELECT ${selected}\nFROM ${subject.from}`;
    }).bind(store.namespace, { principal, values, writer, data: undefined });

  const readings: Reading<ExplainedCheck>[] = [];
  const probing = select((checks) => {
    const probes = new Probes();
    readings.push(...checks.map((check) => probeCheck(probes, principal, check)));
    return `${probes.sql} AS results`;
  });
  const verdict = select((checks) => {
    const conditions = checks.filter(({ required }) => required).map(({ holds }) => holds);
    return `(${and(...conditions)}) IS TRUE AS allowed`;
  });

  const [row] = await store.database.query<{ results: (string | null)[] }>(probing).catch((error: unknown) => {
    throw explainFailure(schema, error, { action: question.action === 'update' ? 'update' : 'create', sent });
  });
  if (!row) throw notFound(question.model);
  const checks = all(readings)(row.results);
  const refusing = checks.find(({ required, passed }) => required && !passed);
  return {
    allowed: refusing === undefined,
    reason: (refusing ?? checks.find(({ action }) => action === question.action))?.reason ?? '',
    hiddenFields: checks.flatMap(({ field, required, passed }) => (field === null || required || passed ? [] : field)),
    checks,
    sql: { text: verdict.text, values: verdict.values },
  };
}

function probeCheck(probes: Probes, principal: Principal, check: Check): Reading<ExplainedCheck> {
  const { action, field, required, scope } = check;
  const readPassed = probes.holds(check.holds);
  const readRules = all(principal.kind === 'service' ? [] : check.rules.map((rule) => probeRule(probes, scope, rule)));
  return (results) => {
    const [passed, rules] = [readPassed(results), readRules(results)];
    const reason = reasonFor(principal, check, passed, rules);
    return { action, field: field?.name ?? null, passed, required, reason, rules };
  };
}
