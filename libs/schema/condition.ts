import { enforce, limitExceeded, Problem } from '#problem';
import { checkCondition } from './expressions/check.ts';
import { EXPRESSION_LENGTH } from './limits.ts';
import { Report } from './report.ts';
import type { Condition, Model, Schema } from './schema.ts';
import { parseTerm } from './syntax/parse.ts';

/** Checks a condition that a caller wrote, such as the `where` parameter. It says nothing of what they may see. */
export function parseCondition(schema: Schema, model: Model, text: string): Condition {
  enforce(EXPRESSION_LENGTH, text.length);
  const report = new Report(text);
  const condition = report.collect(() => {
    const term = parseTerm(report);
    return term && checkCondition(term, { vocabulary: schema, model, use: 'filter', report });
  });
  if (condition && report.errorCount === 0) return condition;
  if (report.exceededLimit) throw limitExceeded(report.exceededLimit);
  const errors = report
    .diagnostics()
    .filter(({ severity }) => severity === 'error')
    .map(({ code, message, line, column }) => ({ field: 'where', code, message, line, column }));
  const detail = `The condition is not valid at column ${errors[0]?.column}: ${errors[0]?.message}`;
  throw new Problem('invalid_parameter', detail, { errors });
}
