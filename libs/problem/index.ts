export { STATUS_OF, type ProblemCode } from './codes.ts';
export { enforce, limitExceeded, type Limit } from './limit.ts';
export { nearest } from './nearest.ts';
export { describeIssue, FIELD_PARSING, itemAt, parseFields } from './parse-fields.ts';
export { andMore, invalidFields, Problem, type ProblemItem } from './problem.ts';
