export { checkSchema, compileSchema, EMPTY_SCHEMA, invalidSchema, type CheckResult } from './compile.ts';
export { parseCondition } from './condition.ts';
export { renderDiagnostic, type Diagnostic, type DiagnosticCode } from './diagnostic.ts';
export type * from './expression.ts';
export { childrenOf } from './expressions/walk.ts';
export { formatSchema } from './format/format.ts';
export { SCHEMA_SIZE } from './limits.ts';
export * from './lookup.ts';
export type * from './schema.ts';
